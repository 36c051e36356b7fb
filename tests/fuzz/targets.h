// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/testing.h"

#include <gnuradio/wlan/span.h>

#include <algorithm>
#include <cstring>

/*! \file
 * Fuzz targets. Each takes any octets, and checks its invariants with GoogleTest's
 * assertions, so that it runs alike under libFuzzer and among the ordinary tests.
 */

namespace gr::wlan::test {

//! Reads choices from the fuzzer's octets. Past their end, every choice is zero.
class fuzz_input
{
public:
    explicit fuzz_input(span<const std::uint8_t> data) : d_rest(data) {}

    bool empty() const { return d_rest.empty(); }
    span<const std::uint8_t> rest() { return take(d_rest.size()); }

    //! The next \p count octets, or as many as are left.
    span<const std::uint8_t> take(std::size_t count)
    {
        const auto taken = d_rest.first(std::min(count, d_rest.size()));
        d_rest = d_rest.subspan(taken.size());
        return taken;
    }

    template <typename Number>
    Number next()
    {
        const auto taken = take(sizeof(Number));
        Number number{};
        std::copy(taken.begin(), taken.end(), reinterpret_cast<std::uint8_t*>(&number));
        return number;
    }

    //! From one octet.
    int below(std::size_t count)
    {
        return static_cast<int>(next<std::uint8_t>() % count);
    }

    template <typename Items>
    auto one_of(const Items& items)
    {
        return items[below(std::size(items))];
    }

    //! A valid HT or non-HT mode, from two octets: the MCS, and the bits of mode_bit.
    phy_mode mode();

    /*!
     * A valid mode for at most \p antennas. The octets choose the format, the MCS, the
     * width and a number of changes, and then a field and a value for each change.
     */
    phy_mode any_mode(int antennas);

private:
    span<const std::uint8_t> d_rest;
};

enum mode_bit : std::uint8_t {
    ht_bit = 1,
    ldpc_bit = 2,
    wide_bit = 4,
    stbc_bit = 8,
    short_gi_bit = 16,
    smoothing_bit = 32,
    aggregation_bit = 64
};

struct fuzz_target {
    const char* name;
    void (*run)(fuzz_input input);
    std::vector<octets> (*seeds)(); //!< Inputs that reach far into the code.
};

extern const fuzz_target receiver_target;
extern const fuzz_target formats_target;
extern const fuzz_target dsss_target;
extern const fuzz_target ampdu_target;
extern const fuzz_target radiotap_target;
extern const fuzz_target capture_target;
extern const fuzz_target frame_target;
extern const fuzz_target mac_fec_target;
extern const fuzz_target pdu_target;
extern const fuzz_target tag_target;
extern const fuzz_target dmg_target;
extern const fuzz_target he_sig_a_target;
extern const fuzz_target he_sig_b_target;
extern const fuzz_target u_sig_target;
extern const fuzz_target vht_target;

inline constexpr const fuzz_target* fuzz_targets[] = {
    &receiver_target, &formats_target,  &dsss_target,  &ampdu_target,
    &radiotap_target, &capture_target,  &frame_target, &mac_fec_target,
    &pdu_target,      &tag_target,      &dmg_target,   &vht_target,
    &he_sig_a_target, &he_sig_b_target, &u_sig_target
};

octets joined(std::initializer_list<octets> parts);

//! The lowest \p count octets of \p value, as fuzz_input::next() reads them.
octets low_octets(std::uint64_t value, int count);

} // namespace gr::wlan::test
