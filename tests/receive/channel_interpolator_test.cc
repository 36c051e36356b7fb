// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_tones.h"
#include "receive/channel_interpolator.h"

#include <gtest/gtest.h>

namespace gr::wlan::test {
namespace {

//! The mean squared error in dB, for paths at these delays in samples, each 3 dB weaker.
double interpolation_error(const sounded_tones& sounded,
                           std::initializer_list<double> delays)
{
    const int size = sounded.plan->size;
    tone_row truth(size);
    delay_profile profile;
    float gain = 1;
    for (const double delay : delays) {
        const tone_row ramp = advancing_ramp(size, -delay);
        for (int tone = 0; tone < size; ++tone) {
            truth[tone] += gain * ramp[tone];
        }
        profile.add(static_cast<int>(std::lround(delay)), gain * gain);
        gain *= -0.7F;
    }
    tone_row coarse(size / sounded.step);
    for (const int place : sounded.places()) {
        coarse[place] = truth[place * sounded.step];
    }
    tone_row fine(size);
    interpolate_response(coarse.data(), sounded, 1e-7F, profile, size, fine.data());
    double error = 1e-20;
    for (const int tone : sounded.plan->used) {
        error += std::norm(fine[tone] - truth[tone]);
    }
    return 10 * std::log10(error / sounded.plan->n_tone());
}

TEST(channel_interpolator, fills_the_tones_between_and_beyond_those_sounded)
{
    for (const int step : { 2, 4 }) {
        for (const bool pilots : { false, true }) {
            const sounded_tones band{ &ru_tones(20, { 242 }), step, pilots };
            EXPECT_LT(interpolation_error(band, { 3 }), -100);
            EXPECT_LT(interpolation_error(band, { -2.4 }), -60);
            EXPECT_LT(interpolation_error(band, { 0, 2.3, 5.5 }), -50);
            EXPECT_LT(interpolation_error(band, { 0, 4, 9.2, 15 }), -40);
        }
    }
    for (const int index : { 1, 19, 37 }) {
        EXPECT_LT(
            interpolation_error({ &ru_tones(80, { 26, index }), 2, false }, { 0, 9, 22 }),
            -45);
    }
}

} // namespace
} // namespace gr::wlan::test
