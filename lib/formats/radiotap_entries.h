// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace gr::wlan {

//! The presence bits of the radiotap fields that tell a mode.
inline constexpr int radiotap_flags = 1; //!< A format sets only its own bits,
inline constexpr int radiotap_rate = 2;
inline constexpr int radiotap_channel = 3; //!< and here a modulation other than OFDM.
inline constexpr int radiotap_mcs = 19;
inline constexpr int radiotap_ampdu = 20;
inline constexpr int radiotap_vht = 21;
inline constexpr int radiotap_he = 23;
inline constexpr int radiotap_he_mu = 24;
//! From here on the numbers are the types of TLVs, whose octets are their values.
inline constexpr int radiotap_first_tlv = 32;
inline constexpr int radiotap_u_sig = 33;
inline constexpr int radiotap_eht = 34;

//! The fields of a radiotap header by their presence bits, each with all of its octets.
//! A TLV may have any length.
using radiotap_entries = std::map<int, std::vector<std::uint8_t>>;

} // namespace gr::wlan
