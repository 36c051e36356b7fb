// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>
#include <vector>

namespace gr::wlan {

inline constexpr std::size_t fcs_size = 4;

//! The CRC-32 of the 802.11 frame check sequence, which is sent low octet first.
WLAN_API std::uint32_t crc32(span<const std::uint8_t> octets);

WLAN_API void append_fcs(std::vector<std::uint8_t>& frame);

//! Whether the last four octets are the FCS of one or more octets before them.
WLAN_API bool fcs_ok(span<const std::uint8_t> frame);

} // namespace gr::wlan
