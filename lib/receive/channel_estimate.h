// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/delay_profile.h"

#include <algorithm>

namespace gr::wlan {

//! What the equaliser and the trackers need to know of a packet's channel.
struct channel_estimate {
    /*!
     * The spectrum that arrives when a space-time stream sends 1 on every tone, its
     * cyclic shift included. Unused tones are 0.
     */
    std::array<tone_row, 2> response{};

    /*!
     * Where in a spectrum each copy of the tone plan begins. The equaliser and the
     * trackers combine all branches, as they would the spectra of several antennas. There
     * are two for non-HT duplicate and for the headers of HT at 40 MHz.
     */
    std::vector<int> branches;

    delay_profile profile;
    float noise = 0;      //!< The variance of a tone.
    int noise_count = 0;  //!< How many measurements went into that.
    double mean_time = 0; //!< Of the training symbols, which the tones' delay refers to.

    //! Adds \p count measurements of the noise, whose squares sum to \p energy.
    void add_noise(double energy, int count)
    {
        // 70 dB below the preamble. It keeps a noiseless signal from dividing by zero.
        constexpr double least = 1e-7 / 64;
        const double total = static_cast<double>(noise) * noise_count + energy;
        noise_count += count;
        noise = static_cast<float>(std::max(least, total / noise_count));
    }
};

} // namespace gr::wlan
