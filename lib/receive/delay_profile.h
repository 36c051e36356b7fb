// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/phasors.h"

#include <vector>

namespace gr::wlan {

//! The paths of a channel that stand out from the noise. Delays are in samples.
//! If there is none, the channel counts as one path at 0.
struct delay_profile {
    struct path {
        int delay;
        float power;
    };
    std::vector<path> paths;

    void add(int delay, float power);

    //! The delay of the first path within 7 dB of the strongest.
    int first_arrival() const;
    //! The mean of the delays, weighted by power.
    double centroid() const;
    //! Halfway between the first path and the last.
    double midpoint() const;

    /*!
     * By how many samples to start a window ahead of the end of a \p guard interval, so
     * that the neighbouring symbols reach into it least.
     */
    int window_advance(int guard) const;
};

/*!
 * Resolves a frequency response into paths.
 *
 * The unused tones give each path side lobes that hide echoes 13 dB weaker, which 64-QAM
 * cannot ignore. So paths are taken out one by one, strongest first, with their lobes.
 *
 * \param response 0 on the tones not measured.
 * \param noise The variance of each measured tone.
 * \param reach The greatest delay to look for, on either side of 0.
 * \param profile The paths are added to it.
 */
void find_paths(span<const gr_complex> response,
                float noise,
                int reach,
                delay_profile& profile);

} // namespace gr::wlan
