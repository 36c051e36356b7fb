// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace gr::wlan {

//! The presence bits of the radiotap fields that tell a mode.
inline constexpr int radiotap_rate = 2;
inline constexpr int radiotap_mcs = 19;
inline constexpr int radiotap_ampdu = 20;

//! The fields of a radiotap header by their presence bits, each with all of its octets.
using radiotap_entries = std::map<int, std::vector<std::uint8_t>>;

} // namespace gr::wlan
