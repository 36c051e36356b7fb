// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/plain_channel.h"
#include "analysis/sums.h"

namespace gr::wlan {

//! What a packet shows of its transmitter's oscillators and IQ modulator.
struct impairment_fit {
    //! What to correct for. Its clock error is shrunk towards 0 in a short packet.
    packet_clock clock;
    mean_value clock_error; //!< As measured, weighted by 1 over its variance.
    //! By chain, weighted by the energy in the fit. A packet of one symbol gives none.
    std::vector<weighted_mean<gr_complexd>> images;
};

/*!
 * Estimates the timing, the frequency and clock errors and the IQ imbalance. It starts
 * from the receiver's values, refines them from training and pilots, and then from hard
 * decisions on the data, in up to five rounds.
 * \param snr The receiver's, as a ratio.
 */
impairment_fit fit_impairments(tone_reader reader, double snr);

//! Divides each tone of a run by its mean gain, as the nearest points show it.
void refine_from_data(const tone_grid& grid, equalized_run& run);

} // namespace gr::wlan
