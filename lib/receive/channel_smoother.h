// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/tones.h"
#include "receive/delay_profile.h"

#include <volk/volk_alloc.hh>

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
 */
class channel_smoother
{
public:
    explicit channel_smoother(const tone_plan& plan);

    /*!
     * \param response The plan's size of tones, smoothed in place.
     * \param noise The variance of each.
     * \param profile With delays in samples of a transform of \p fft_size.
     */
    void smooth(gr_complex* response,
                float noise,
                const delay_profile& profile,
                int fft_size) const;

private:
    struct fit {
        tone_row ramp;
        tone_row coefficients; //!< Shrunk.
        int kept;              //!< The others are 0.
        float risk;            //!< The expected squared error, but for a constant.
    };

    fit fit_around(const gr_complex* response, float noise, double delay) const;
    //! Adds to \p sum the paths that stand out near \p profile's. \returns the risk.
    float fit_paths(const gr_complex* response,
                    float noise,
                    delay_profile profile,
                    double scale,
                    tone_row& sum) const;

    int d_size;
    std::vector<int> d_tones;
    tone_row d_used{}; //!< 1 on those tones, and 0 elsewhere.
    //! [function][tone]. VOLK 2.5's dot product with real taps needs them aligned.
    volk::vector<float> d_basis;
};

//! The smoother of one of the three tone plans.
const channel_smoother& smoother_for(const tone_plan& plan);

} // namespace gr::wlan
