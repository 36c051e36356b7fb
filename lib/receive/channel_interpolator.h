// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/tone_plan.h"
#include "receive/delay_profile.h"

namespace gr::wlan {

//! The tones of a plan on which a training symbol shows one stream's channel.
struct sounded_tones {
    const tone_plan* plan; //!< It must live for ever.
    int step;              //!< The training has only every step-th tone.
    bool pilots;           //!< Whether the pilot tones are among them.

    //! Their places in a spectrum of plan->size / step.
    const std::vector<int>& places() const;
};

/*!
 * Gives all the tones of a plan a response, from that on the \p sounded ones.
 *
 * Each is a weighted sum of the nearest that were measured. The weights are the best for
 * paths that are spread as widely as the profile's, and are exact for one path in their
 * middle. No other plan's tones are used, because a sender may steer each by itself.
 *
 * \param coarse With plan->size / step tones, where \p fine has plan->size.
 * \param noise The variance of each of them.
 * \param profile With delays in samples of a DFT of \p dft_size.
 */
void interpolate_response(const gr_complex* coarse,
                          const sounded_tones& sounded,
                          float noise,
                          const delay_profile& profile,
                          int dft_size,
                          gr_complex* fine);

} // namespace gr::wlan
