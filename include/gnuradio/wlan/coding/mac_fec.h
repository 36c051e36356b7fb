// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>
#include <string>
#include <vector>

/*! \file
 * The MAC-level FEC of the 802.11e draft, which the published standard does not have:
 * shortened RS(255,239) over the header and over each 208 octets of the body.
 */

namespace gr::wlan {

inline constexpr std::size_t mac_fec_header_size = 32; //!< With Address 4 or padding.
inline constexpr std::size_t mac_fec_block_size = 208; //!< Before parity.
inline constexpr std::size_t mac_fec_parity_size = 16; //!< For each block.
inline constexpr std::size_t mac_fec_max_size = 65535; //!< After encoding: an HT PSDU.

//! Bit 15 of Frame Control, within the second octet.
inline constexpr std::uint8_t mac_fec_bit = 0x80;

struct mac_fec_options {
    /*!
     * The variant that survives descrambling with a wrong seed. Its structure is inferred
     * from the draft's example.
     */
    bool precoded = false;
    //! Mirrors each CRC octet, as the draft's example does. A real card rejects that FCS.
    bool mirrored_crc = false;
};

//! Every stage of an encoding, as octets.
struct mac_fec_trace {
    std::vector<std::uint8_t> padded;   //!< The frame with a header of 32 octets.
    std::vector<std::uint8_t> filtered; //!< Precoded only: after x^7 + x^4 + 1.
    std::vector<std::uint8_t> data;     //!< With the FEC FCS: what the blocks hold.
    std::vector<std::uint8_t> encoded;  //!< Each block and its parity.
    std::vector<std::uint8_t> coded; //!< After the inverse filter, if any, and the FCS.
};

/*!
 * Encodes a QoS Data frame that has the FEC bit, bit 15 of Frame Control, and no FCS.
 * \returns a PSDU, which ends in its FCS.
 * \throws std::invalid_argument if the frame is too short or too long, is not QoS Data,
 *         or lacks the FEC bit.
 */
WLAN_API std::vector<std::uint8_t> mac_fec_encode(span<const std::uint8_t> frame,
                                                  mac_fec_options options = {});

WLAN_API mac_fec_trace mac_fec_stages(span<const std::uint8_t> frame,
                                      mac_fec_options options = {});

struct mac_fec_result {
    bool ok = false;
    std::vector<std::uint8_t> frame; //!< As given to the encoder; empty on failure.
    int corrected = 0;               //!< Octets, parity included; 0 on failure.
    std::string reason;              //!< Why it failed.
};

/*!
 * Corrects up to 8 octets in each block of a PSDU, and checks the FEC FCS. The last four
 * octets, the ordinary FCS, may be wrong. Damage beyond repair is a result, not an error.
 * \throws std::invalid_argument if the PSDU is too short or too long, or if it is intact
 *         by its FCS but is not QoS Data or lacks the FEC bit.
 */
WLAN_API mac_fec_result mac_fec_decode(span<const std::uint8_t> frame,
                                       mac_fec_options options = {});

} // namespace gr::wlan
