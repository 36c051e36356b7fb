// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/plain_channel.h"
#include "analysis/sums.h"

namespace gr::wlan {

//! What a packet shows of its transmitter's oscillators and IQ modulator.
struct impairment_fit {
    //! With the clock's error as far as the packet is long enough to show it.
    packet_clock clock;
    mean_value clock_error;
    //! Weighted by the points that were fitted, of which one symbol has none.
    std::vector<weighted_mean<gr_complexd>> images;
};

/*!
 * Refines the receiver's estimates, first from training and pilots, and then from the
 * nearest points.
 * \param snr The receiver's, as a ratio.
 */
impairment_fit fit_impairments(tone_reader reader, double snr);

//! Divides each tone of a run by its mean gain, as the nearest points show it.
void refine_from_data(const tone_grid& grid, equalized_run& run);

} // namespace gr::wlan
