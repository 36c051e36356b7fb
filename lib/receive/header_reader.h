// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/ofdm_format.h"
#include "receive/channel_estimate.h"
#include "receive/symbol_reader.h"

namespace gr::wlan {

//! A symbol of a signal field, and what it tells of the carrier.
struct header_reading {
    header_symbol symbol;
    tone_row spectra;      //!< As received, but without the symbol's common phase.
    double time = 0;       //!< Of its centre.
    carrier_state carrier; //!< Corrected by that phase.
};

/*!
 * Reads symbol \p index behind L-LTF, and finds its common phase and its axis.
 *
 * Squaring the BPSK data tones gives the phase but for quarter turns. The pilots choose
 * among those, helped by the expectation, worth three times as much, that it is small.
 */
header_reading read_header_symbol(const packet_signal& signal,
                                  const channel_estimate& channel,
                                  int index,
                                  int advance);

} // namespace gr::wlan
