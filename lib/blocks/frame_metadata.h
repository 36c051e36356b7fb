// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/pdu.h"

#include <gnuradio/wlan/coding/ldpc_parameters.h>

/*! \file
 * The metadata keys that describe a frame's mode and coding, read and written.
 */

namespace gr::wlan {

//! \p base, with the fields that the metadata overrides, as by override_mode().
phy_mode read_mode(const pdu& frame, const phy_mode& base = {});
void write_mode(pdu& frame, const phy_mode& mode);

/*!
 * Whether the octets end in an FCS, if the metadata tells: by `crc_included`, or by being
 * that of gr-ieee802-11's receiver, which takes the FCS off.
 */
std::optional<bool> includes_fcs(const pdu& frame);

//! An integer that parameter_calculator adds, and that the caller cannot do without.
int read_parameter(const pdu& frame, std::string_view key);
ldpc_parameters read_ldpc_parameters(const pdu& frame);

//! N_avbits and any post-FEC padding, if the metadata tells.
std::optional<std::int64_t> coded_size(const pdu& frame);

//! Adds `psdu_length` and the parameters of the mode's coding, and drops stale ones.
void write_parameters(pdu& frame, std::int64_t length, const phy_mode& mode);

//! Adds parameters that follow from no mode, and drops those that did.
void write_ldpc_parameters(pdu& frame, const ldpc_parameters& parameters);

//! For a block that changes a PSDU: drops all that write_parameters() added.
void forget_sizes(pdu& frame);

} // namespace gr::wlan
