// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/he/he_packet.h"

/*! \file
 * HE SU and HE ER SU packets, and their HE-SIG-A.
 */

namespace gr::wlan {

//! The pairs of LTF size and guard interval, by their codes. The last is signalled as
//! code 3 with the DCM and STBC bits both set.
inline constexpr std::pair<int, int> su_ltf_and_guard[] = {
    { 1, 800 }, { 2, 800 }, { 2, 1600 }, { 4, 3200 }, { 4, 800 }
};

//! The 42 bits ahead of the CRC.
std::uint64_t su_sig_a_bits(const he_packet& packet);

packet_plan su_plan(const he_packet& packet);

//! \throws std::invalid_argument if no packet has these \p bits and this LENGTH.
header_verdict read_su_header(std::uint64_t bits, int l_length, bool extended_range);

} // namespace gr::wlan
