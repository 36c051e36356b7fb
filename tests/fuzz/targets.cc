// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

namespace gr::wlan::test {

phy_mode fuzz_input::mode()
{
    const int mcs = below(32);
    const int bits = below(256);
    const auto has = [&](mode_bit bit) { return (bits & bit) != 0; };
    const int bandwidth = has(wide_bit) ? 40 : 20;
    if (!has(ht_bit)) {
        return phy_mode::non_ht(mcs % 8, bandwidth);
    }
    return { ppdu_format::ht,
             mcs,
             bandwidth,
             has(ldpc_bit) ? fec_coding::ldpc : fec_coding::bcc,
             has(stbc_bit) && mcs < 24 ? 1 : 0,
             has(short_gi_bit),
             has(smoothing_bit),
             has(aggregation_bit) };
}

octets joined(std::initializer_list<octets> parts)
{
    octets all;
    for (const octets& part : parts) {
        all.insert(all.end(), part.begin(), part.end());
    }
    return all;
}

octets low_octets(std::uint64_t value, int count)
{
    octets all(count);
    std::memcpy(all.data(), &value, count);
    return all;
}

} // namespace gr::wlan::test
