// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/mac/frames.h>

/*! \file
 * Between Ethernet frames and the bodies of data frames, by RFC 1042 and IEEE 802.1H.
 * An Ethernet frame has no FCS here, as on a TAP device.
 */

namespace gr::wlan {

inline constexpr std::size_t snap_header_size = 8;
//! The EtherType that IEEE 802 sets aside for experiments.
inline constexpr int experimental_ethertype = 0x88b5;

//! What a data frame carries from one station to another.
struct msdu {
    mac_address destination;
    mac_address source;
    std::vector<std::uint8_t> body;
};

//! The EtherType, if \p body starts with an LLC/SNAP header that stands for one.
WLAN_API std::optional<int> snap_ethertype(span<const std::uint8_t> body);

/*!
 * An EtherType becomes an LLC/SNAP header. A frame with a length in its place has its own
 * LLC header, and only loses its padding.
 */
WLAN_API msdu from_ethernet(span<const std::uint8_t> frame);

//! Undoes from_ethernet(). Short frames are not padded.
WLAN_API std::vector<std::uint8_t> to_ethernet(const mac_address& destination,
                                               const mac_address& source,
                                               span<const std::uint8_t> body);

} // namespace gr::wlan
