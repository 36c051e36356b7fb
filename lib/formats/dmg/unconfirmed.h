// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_header.h"

#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>
#include <gnuradio/wlan/mac/ampdu.h>

/*! \file
 * Every fact about whole packets that no source confirms. The transmitter and the
 * receiver know them only through this file and edmg_unconfirmed.cc.
 */

namespace gr::wlan::dmg {

//! A packet lasts at most 2 ms.
inline constexpr std::int64_t max_packet_chips = 3'520'000;

//! The symbols that the 64-QAM interleaver moves together. The standard may have 8.
inline constexpr int interleaver_group = 1;

//! A-MPDUs have the delimiters of 802.11n.
inline constexpr ampdu_limits ampdu_rules{ max_dmg_length };

/*!
 * The scrambler's state at the start of each Header-A and each EDMG data field. One
 * scrambler runs from the L-Header's seed through every header, data field and padding
 * bit. \param reached The state after the part before.
 */
constexpr int edmg_scrambler_state(int /*seed*/, int reached) { return reached; }

/*!
 * Whether the data field of this DMG header is followed by another header, with no
 * preamble. shared_guard_chips() says where that starts.
 */
constexpr bool another_header_follows(std::uint64_t header)
{
    return sc_field::additional_ppdu.of(header) != 0;
}

//! The guard after each block of a data field, rotated.
const chips& guard_chips(guard_type guard);
//! The guard between a header and its data field. It starts with Ga64, and ends with
//! guard_chips().
const chips& opening_guard(guard_type guard);
//! How much of a data field's last guard is also the first of the next header.
int shared_guard_chips(guard_type guard);

//! The L-Header of an EDMG packet: a DMG header that claims the whole of its duration.
std::uint64_t l_header(span<const ppdu> packet, int seed);

//! Whether an SC header is an L-Header.
bool announces_edmg(std::uint64_t header);

//! The guard that an L-Header announces, or why the packet is not decoded.
std::pair<guard_type, std::optional<loss>> read_l_header(std::uint64_t header);

//! The 112 bits of Header-A. \param more Another PPDU follows.
packed_bits header_a(const ppdu& part, bool more);
header_reading read_header_a(bit_view header, guard_type guard);

//! Turns the soft values of the first PPDU's Header-A into those of a later one's.
void recast_first_header_a(span<float> soft);

} // namespace gr::wlan::dmg
