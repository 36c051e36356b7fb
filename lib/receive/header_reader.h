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
 * Unless the symbol is \p bpsk, the pilots alone give the phase.
 */
header_reading read_header_symbol(const packet_signal& signal,
                                  const channel_estimate& channel,
                                  int index,
                                  int advance,
                                  bool bpsk = true);

/*!
 * Matches the symbols from the third on, on tones that L-LTF lacks, and sets the gains.
 * \param sent What the first two carry on those tones, in each 20 MHz.
 */
void match_extra_tones(span<const header_reading> readings,
                       const channel_estimate& channel,
                       span<const gr_complex> sent,
                       received_headers& headers);

} // namespace gr::wlan
