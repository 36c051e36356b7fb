// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/pdu.h"

#include <gnuradio/wlan/formats/received_packet.h>

/*! \file
 * A received frame as a PDU, in either metadata form of the receiver block.
 */

namespace gr::wlan {

//! The PSDU, its mode and its measurements.
void write_measurements(pdu& frame, const received_packet& packet);

//! The frame without its FCS, with the keys of gr-ieee802-11. \p frequency is in Hz.
void write_as_ieee802_11(pdu& frame, const received_packet& packet, double frequency);

} // namespace gr::wlan
