// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/capture/resampler.h>
#include <gnuradio/wlan/vector_path.h>

namespace gr::wlan::test {
namespace {

samples tone_at(double frequency, double rate, std::size_t count)
{
    samples tone;
    for (std::size_t i = 0; i < count; ++i) {
        tone.emplace_back(std::polar(1.0, 2 * M_PI * frequency / rate * i));
    }
    return tone;
}

//! In pieces whose sizes \p next_size chooses.
template <typename Sizes>
samples
resampled(resampler& filter, span<const std::complex<float>> input, Sizes next_size)
{
    samples output;
    const auto keep = [&](const samples& more) {
        output.insert(output.end(), more.begin(), more.end());
    };
    while (!input.empty()) {
        const std::size_t count = std::min<std::size_t>(next_size(), input.size());
        keep(filter.process(input.first(count)));
        input = input.subspan(count);
    }
    keep(filter.flush());
    return output;
}

samples resampled(resampler& filter, const samples& input)
{
    return resampled(filter, input, [&] { return input.size(); });
}

float largest_difference(const samples& a, const samples& b, std::size_t margin)
{
    float largest = 0;
    for (std::size_t i = margin; i + margin < a.size(); ++i) {
        largest = std::max(largest, std::abs(a[i] - b.at(i)));
    }
    return largest;
}

TEST(Resampler, KeepsTheTimeAndLevelOfEveryTone)
{
    for (const double rate : { 19.2e6, 20e6, 20.004e6, 25e6, 1e8 / 3, 40e6, 1280e6 }) {
        const double offset = (rate - 19e6) / 3;
        resampler filter(rate, 20e6, offset);
        const auto count = static_cast<std::size_t>(300 * filter.step()) + 1;
        for (const double tone : { -8.75e6, 0.3125e6, 8.75e6 }) {
            const samples output = resampled(filter, tone_at(tone + offset, rate, count));
            ASSERT_NEAR(output.size(), count / filter.step() + 0.5, 0.501) << rate;
            const samples expected = tone_at(tone, 20e6, output.size());
            EXPECT_LT(largest_difference(output, expected, 30), 0.004) << rate;
        }
    }
}

TEST(Resampler, HoldsDownWhatWouldFoldOntoTheChannel)
{
    for (const double rate : { 25.26e6, 40e6, 160e6 }) {
        resampler filter(rate, 20e6);
        for (double tone = 10.87e6; tone < 12.6e6; tone += 0.05e6) {
            const samples output = resampled(filter, tone_at(tone, rate, 1000));
            const float left = largest_difference(output, samples(output.size()), 30);
            EXPECT_LT(20 * std::log10(left), -52) << rate << " " << tone;
        }
    }
}

TEST(Resampler, GivesTheSameHoweverTheInputIsCut)
{
    std::mt19937 random(1);
    const samples input = tone_at(3e6, 20e6, 5000);
    for (const double rate : { 18e6, 20e6, 25e6, 61.44e6 }) {
        resampler filter(rate, 20e6, (rate - 18e6) / 4);
        const samples whole = resampled(filter, input);
        for (const unsigned longest : { 2, 100, 3000 }) {
            const samples cut =
                resampled(filter, input, [&] { return random() % longest; });
            ASSERT_EQ(cut.size(), whole.size());
            EXPECT_LT(largest_difference(cut, whole, 0), 1e-5);
        }
    }
}

TEST(Resampler, GivesTheSameOnEveryVectorPath)
{
    const samples input = tone_at(3e6, 20e6, 999);
    for (const double rate : { 19.2e6, 20.48e6, 61.44e6 }) {
        resampler filter(rate, 20e6);
        const samples usual = resampled(filter, input);
        const std::string best = vector_path();
        for (const std::string& path : vector_paths()) {
            set_vector_path(path);
            EXPECT_LT(largest_difference(resampled(filter, input), usual, 0), 1e-5)
                << path;
        }
        set_vector_path(best);
    }
}

TEST(Resampler, PassesTheOuterTonesOfWideChannels)
{
    resampler filter(163.84e6, 160e6); // 802.11ax has tones out to 79.06 MHz.
    const samples output = resampled(filter, tone_at(-79.06e6, 163.84e6, 2000));
    EXPECT_LT(largest_difference(output, tone_at(-79.06e6, 160e6, output.size()), 200),
              0.004);
}

TEST(Resampler, RefusesAChannelThatTheRecordingCannotHold)
{
    EXPECT_TRUE(refuses([] { resampler(10e6, 20e6).flush(); }, "needs 18 to 1280"));
    EXPECT_TRUE(refuses([] { resampler(NAN, 20e6).flush(); }, "needs 18 to 1280"));
    EXPECT_TRUE(refuses([] { resampler(40e6, 20e6, -12e6).flush(); }, "lies outside"));
}

} // namespace
} // namespace gr::wlan::test
