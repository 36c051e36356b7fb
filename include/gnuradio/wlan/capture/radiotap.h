// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>
#include <optional>
#include <vector>

/*! \file
 * Radiotap: the header that tells, in a capture, how a frame was on the air.
 */

namespace gr::wlan {

struct radiotap_fields {
    bool has_fcs = false; //!< The frame ends in its FCS.
    bool bad_fcs = false; //!< The frame failed its FCS check.
    bool padded = false;  //!< The driver padded the MAC header to a multiple of four.

    //! Absent where it is unknown or none of ours.
    std::optional<phy_mode> mode;
    //! 2 for a channel of 10 MHz and 4 for one of 5 MHz, where every rate falls so.
    int clock_divider = 1;
    //! Hz, kept to the nearest MHz. 0 is unknown. Above 65535 MHz it is not written.
    double frequency = 0;
    std::optional<double> snr; //!< dB, kept as a whole number from 0 to 255.

    std::optional<std::uint32_t> ampdu_reference; //!< Shared by the frames of an A-MPDU.
    bool ampdu_last = false;
};

struct radiotap_header {
    radiotap_fields fields;
    std::size_t size = 0; //!< In octets. The frame follows.
};

/*!
 * Reads the header at the start of \p record, which may hold any octets.
 * \throws std::invalid_argument if it is no radiotap header, or is cut short.
 */
WLAN_API radiotap_header parse_radiotap(span<const std::uint8_t> record);

//! \throws std::invalid_argument for a field that radiotap cannot carry.
WLAN_API std::vector<std::uint8_t> build_radiotap(const radiotap_fields& fields);

} // namespace gr::wlan
