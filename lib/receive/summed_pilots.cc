// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/summed_pilots.h"

namespace gr::wlan {
namespace {

//! Adds to \p sums one stream's \p response at each pilot, by a cubic through four tones.
void add_interpolated(const gr_complex* response,
                      const tone_plan& tones,
                      gr_complex* sums)
{
    // The stream's delay and cyclic shift turn its response by this from tone to tone.
    const gr_complex step =
        direction(inner_product(response + 1, response, tones.size - 1));
    const gr_complex leap = times(step, step);
    for (const int pilot : tones.pilots) {
        const gr_complex* at = &response[pilot];
        const gr_complex near = times(at[-1], step) + times_conj(at[1], step);
        const gr_complex far = times(at[-2], leap) + times_conj(at[2], leap);
        *sums++ += (4.0F * near - far) / 6.0F;
    }
}

} // namespace

void smooth_summed_pilots(const packet_plan& plan, float noise, channel_estimate& channel)
{
    for (const user_plan& user : plan.users) {
        const tone_plan& tones = *user.layout.tones;
        const int n_pilots = static_cast<int>(tones.pilots.size());
        for (const branch& b : channel.branches) {
            tone_row predicted(n_pilots);
            for (int stream = 0; stream < user.layout.n_sts(); ++stream) {
                add_interpolated(channel.at(b, stream), tones, predicted.data());
            }
            gr_complex* measured = channel.at(b, 0);
            float difference = 0;
            for (int i = 0; i < n_pilots; ++i) {
                difference += std::norm(measured[tones.pilots[i]] - predicted[i]);
            }
            const float by_chance = 1.5F * noise * static_cast<float>(n_pilots);
            const float trust = difference > by_chance ? 1 - by_chance / difference : 0;
            for (int i = 0; i < n_pilots; ++i) {
                gr_complex& value = measured[tones.pilots[i]];
                value = predicted[i] + trust * (value - predicted[i]);
            }
        }
    }
}

} // namespace gr::wlan
