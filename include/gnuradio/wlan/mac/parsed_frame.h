// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/mac/frames.h>

namespace gr::wlan {

//! A MAC frame, taken apart. Its spans are views of the frame.
struct WLAN_API parsed_frame {
    int type = 0; //!< 0 management, 1 control, 2 data, 3 extension.
    int subtype = 0;
    //! "data", "qos_data", "beacon", "ack" and so on, or "unknown".
    const char* kind = "unknown";

    std::vector<mac_address> addresses; //!< As the header has them, the receiver first.
    //! The same by their roles, where the frame has them.
    std::optional<mac_address> destination, source, bssid;

    std::optional<int> sequence; //!< Control frames have none.
    std::optional<int> tid;      //!< Of QoS data.
    bool retry = false;
    bool encrypted = false;
    bool fragmented = false; //!< The body is only a piece of an MSDU.
    bool amsdu = false;      //!< The body holds several MSDUs.

    span<const std::uint8_t> body;    //!< All between the header and the FCS.
    std::optional<int> ethertype;     //!< Where the body starts with an LLC/SNAP header.
    span<const std::uint8_t> payload; //!< The body without that header.
    bool fcs_ok = false;              //!< False also where the frame has no FCS.

    //! Whether it is a data frame with a body, and not a null frame.
    bool carries_data() const { return type == 2 && (subtype & 4) == 0; }
};

/*!
 * Undoes data_frame(), and reads the header of any other frame, damaged or not.
 * \throws std::invalid_argument if the frame is too short for its header.
 */
WLAN_API parsed_frame parse_frame(span<const std::uint8_t> frame, bool has_fcs = true);

} // namespace gr::wlan
