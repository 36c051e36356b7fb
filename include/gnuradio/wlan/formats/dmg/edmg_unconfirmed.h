// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/dmg/edmg_header.h>

#include <map>

/*! \file
 * The parts of EDMG-Header-A that IEEE 802.11-17/1678r0 does not define: the header of
 * the first PPDU, and the meaning of the 112 bits. No conformance is claimed for either.
 */

namespace gr::wlan {

/*!
 * Encodes the header of the first PPDU. The whole procedure is unconfirmed.
 *
 * Each half is coded like a DMG SC header: its second copy is XORed with x^7 + x^4 + 1
 * from all ones. The result is one SC stream for one 2.16 GHz channel, in any PPDU.
 * \param state The scrambler's, after the legacy header.
 */
WLAN_API edmg_header_stages edmg_first_header_a(bit_view header, int state);

//! A field of the single-user header, sent least significant bit first.
struct edmg_field {
    const char* name;
    int start;
    int width;
    int sources;    //!< Independent sources for its position; 0 where it is unconfirmed.
    int lowest = 0; //!< The value that is sent as zero.
};

//! The fields in order. Together they cover the 112 bits.
WLAN_API span<const edmg_field> edmg_field_layout();

using edmg_fields = std::map<std::string, std::int64_t>;

/*!
 * Packs a single-user header. A field that is not named is sent as zero.
 * \throws std::invalid_argument for an unknown name or a value that does not fit.
 */
WLAN_API packed_bits edmg_pack_fields(const edmg_fields& values);

//! Every field. \throws std::invalid_argument for a multi-user header.
WLAN_API edmg_fields edmg_unpack_fields(bit_view header);

} // namespace gr::wlan
