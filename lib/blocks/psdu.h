// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/pdu.h"

#include <gnuradio/wlan/mac/ampdu.h>

/*! \file
 * Keeping a PDU's octets and the metadata that describes them in step.
 */

namespace gr::wlan {

/*!
 * For the blocks that take a PSDU: appends the FCS where the metadata says that it is
 * missing, but refuses a frame that arrived damaged. Where no `format` or `mcs` is given,
 * it sets them from gr-ieee802-11's `encoding`.
 */
void complete_psdu(pdu& frame);

//! For a block that wraps or unwraps a frame: drops its sizes and how it was packed.
void forget_frame(pdu& frame);

//! What the format that the metadata names allows in an A-MPDU; HT's if it names none.
ampdu_limits stated_limits(const pdu& frame);

} // namespace gr::wlan
