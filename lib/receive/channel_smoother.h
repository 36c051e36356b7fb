// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/delay_profile.h"

namespace gr::wlan {

/*!
 * Takes noise out of a frequency response, as far as the response itself allows.
 *
 * The response is written in an orthonormal basis whose functions reach ever further from
 * a central delay. A falling curve is fitted to the coefficients' powers, and each is
 * shrunk by the Wiener factor that the curve gives. A flat channel keeps one coefficient,
 * and one that is not smooth at all, as after beamforming, keeps them all.
 *
 * A few paths far apart would keep many coefficients that hold only noise. Where that
 * matters, the paths are also fitted one by one, and the fit of lower risk is taken.
 *
 * A wide response is smoothed in pieces, so the cost for each tone is bounded.
 *
 * \param response Smoothed in place, on the measured \p tones only.
 * \param noise The variance of each.
 * \param profile With delays in samples of a DFT of \p dft_size.
 */
void smooth_response(span<gr_complex> response,
                     const std::vector<int>& tones,
                     float noise,
                     const delay_profile& profile,
                     int dft_size);

} // namespace gr::wlan
