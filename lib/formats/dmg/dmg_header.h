// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_layout.h"

#include <gnuradio/wlan/formats/received_packet.h>

/*! \file
 * The fields of the DMG headers. Bit 0 of a word is sent first.
 */

namespace gr::wlan::dmg {

inline constexpr int sc_header_bits = 64;
inline constexpr int sc_clear_bits = 7;      //!< The seed is not scrambled,
inline constexpr int control_clear_bits = 5; //!< nor is the differential reference.

struct header_field {
    int start;
    int width;

    constexpr int of(std::uint64_t header) const
    {
        return static_cast<int>(header >> start) & ((1 << width) - 1);
    }
    constexpr std::uint64_t operator()(int value) const
    {
        return static_cast<std::uint64_t>(value) << start;
    }
};

namespace sc_field {
inline constexpr header_field seed{ 0, 7 }, mcs{ 7, 5 }, length{ 12, 18 },
    additional_ppdu{ 30, 1 }, packet_type{ 31, 1 }, training{ 32, 5 },
    aggregation{ 37, 1 }, tracking_request{ 38, 1 }, extended{ 44, 1 };
} // namespace sc_field

namespace control_field {
inline constexpr header_field seed{ 1, 4 }, length{ 5, 10 }, training{ 16, 5 };
} // namespace control_field

//! \p fields with the HCS of their first \p n_octets behind them.
std::uint64_t with_hcs(std::uint64_t fields, int n_octets);

//! The SC header of a DMG packet. An extended MCS replaces the top two bits of \p seed.
std::uint64_t sc_header(const ppdu& part, int seed);

//! The control header, which has the low four bits of \p seed, or 15 if they are zero.
std::uint64_t control_header(int length, int seed);

//! The scrambler's state at the first bit that it covers.
inline int control_state(std::uint64_t header)
{
    return control_field::seed.of(header) + 112;
}

//! What a header says. If it is refused, the rest may be unset.
struct header_reading {
    std::optional<loss> refusal;
    ppdu part = {};
    std::int64_t training_chips = 0; //!< After the PSDU's blocks, with any padding.
    bool more = false;               //!< Another PPDU follows.
};

//! Any bits are survived. Of an EDMG packet it gives the DMG packet that is claimed.
header_reading read_sc_header(std::uint64_t header);
header_reading read_control_header(std::uint64_t header);

} // namespace gr::wlan::dmg
