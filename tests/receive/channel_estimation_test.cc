// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/ht/ht_tones.h"
#include "receive/channel_smoother.h"
#include "support/testing.h"

namespace gr::wlan::test {
namespace {

using delayed_gains = std::vector<std::pair<double, gr_complex>>;

//! A channel's response on the tones of HT at 20 MHz, with noise of this \p variance.
tone_row noisy_response(const delayed_gains& paths, float variance, std::mt19937& random)
{
    std::normal_distribution<float> unit(0, M_SQRT1_2);
    tone_row response(64);
    for (int tone = -28; tone <= 28; ++tone) {
        gr_complex sum = gr_complex(unit(random), unit(random)) * std::sqrt(variance);
        for (const auto& [delay, gain] : paths) {
            sum += gain * phasor(-2 * M_PI * tone * delay / 64);
        }
        response[32 + tone] = tone == 0 ? 0 : sum;
    }
    return response;
}

delay_profile profile_of(const tone_row& response, float variance)
{
    delay_profile profile;
    find_paths(response, variance, 20, profile);
    return profile;
}

//! The error that smoothing leaves, over that of the measurement.
double error_after_smoothing(const delayed_gains& paths, float variance)
{
    std::mt19937 random(1);
    const tone_row truth = noisy_response(paths, 0, random);
    double error = 0;
    constexpr int rounds = 100;
    for (int round = 0; round < rounds; ++round) {
        tone_row response = noisy_response(paths, variance, random);
        smooth_response(
            response, ht_tones(20).used, variance, profile_of(response, variance), 64);
        for (int i = 0; i < 64; ++i) {
            error += std::norm(response[i] - truth[i]);
        }
    }
    return error / (rounds * 56 * variance);
}

TEST(DelayProfile, FindsAnEchoBelowTheSideLobes)
{
    std::mt19937 random(1);
    const auto profile =
        profile_of(noisy_response({ { 0, 1 }, { 15, 0.1F } }, 1e-4F, random), 1e-4F);
    EXPECT_EQ(profile.first_arrival(), 0);
    EXPECT_EQ(profile.midpoint(), 7.5);
    EXPECT_EQ(profile.window_advance(16), 0);
}

TEST(DelayProfile, StartsAtAWeakerEarlierPath)
{
    std::mt19937 random(1);
    const auto profile =
        profile_of(noisy_response({ { -7, 0.6F }, { 0, 1 } }, 1e-4F, random), 1e-4F);
    EXPECT_EQ(profile.first_arrival(), -7);
    EXPECT_EQ(profile.window_advance(8), 7);
}

TEST(DelayProfile, PutsALonePathWellInsideTheGuard)
{
    const delay_profile profile{ { { 0, 1 } } };
    EXPECT_EQ(profile.window_advance(16), 6);
    EXPECT_EQ(profile.window_advance(8), 3);
}

TEST(ChannelSmoother, TakesOutMostNoiseWhereTheChannelIsShort)
{
    EXPECT_LT(error_after_smoothing({ { 0, 1 } }, 1), 0.05);
    EXPECT_LT(error_after_smoothing({ { 0.4, 1 } }, 0.01F), 0.12);
    EXPECT_LT(error_after_smoothing({ { 0, 1 }, { 3, 0.5F } }, 0.01F), 0.25);
    EXPECT_LT(error_after_smoothing({ { 0, 1 }, { 15, 0.5F } }, 0.01F), 0.45);
}

TEST(ChannelSmoother, FitsFarPathsSinglyInHeavyNoise)
{
    EXPECT_LT(error_after_smoothing({ { 0, 1 }, { 14, 0.63F } }, 1), 0.1);
    EXPECT_LT(error_after_smoothing({ { 0.3, 1 }, { 13.5, 0.7F } }, 1), 0.12);
}

TEST(ChannelSmoother, DoesNoHarmWhereTheChannelIsNotSmooth)
{
    std::mt19937 random(2);
    delayed_gains paths;
    for (int delay = -32; delay < 32; ++delay) {
        paths.emplace_back(delay, phasor(random() % 1000) / 8.0F);
    }
    EXPECT_LT(error_after_smoothing(paths, 1e-3F), 1.1);
}

} // namespace
} // namespace gr::wlan::test
