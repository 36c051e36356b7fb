// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/channel.h"
#include "kernels/noise.h"
#include "support/testing.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::test {
namespace {

std::vector<float> noise_of(std::uint64_t key, std::size_t count, float sigma = 1)
{
    std::vector<float> values(count);
    kernels::add_noise(key, sigma, values.data(), count);
    return values;
}

TEST(Noise, EveryPathGivesTheSameValuesAtAnyLength)
{
    const auto expected = on_plain_path([] { return noise_of(7, 5000, 0.3F); });
    on_every_path([&] {
        for (const std::size_t count : { 0, 1, 31, 32, 33, 100, 5000 }) {
            std::vector<float> values(count, 2);
            kernels::add_noise(7, 0.3F, values.data(), count);
            for (std::size_t i = 0; i < count; ++i) {
                ASSERT_EQ(values[i], 2 + expected[i]) << i << " of " << count;
            }
        }
    });
}

TEST(Noise, FollowsTheNormalDistributionIntoBothTails)
{
    const auto values = noise_of(1, 1 << 22, 2);
    for (const double x :
         { -4.0, -3.0, -2.0, -1.0, -0.3, 0.0, 0.3, 1.0, 2.0, 3.0, 4.0 }) {
        const double share = std::erfc(x / std::sqrt(2.0)) / 2;
        const double above = std::count_if(
            values.begin(), values.end(), [x](float value) { return value > 2 * x; });
        const double mean = share * values.size();
        EXPECT_NEAR(above, mean, 4 * std::sqrt(mean * (1 - share))) << x;
    }
}

// Values 16 apart share a radius, and those 32 apart a generator.
TEST(Noise, NeighboursAndKeysAreIndependent)
{
    constexpr std::size_t count = 1 << 18;
    const auto values = noise_of(1, count + 64);
    const auto expect_independent = [&](const float* others) {
        double plain = 0;
        double squared = 0;
        for (std::size_t i = 0; i < count; ++i) {
            plain += values[i] * others[i];
            squared += (values[i] * values[i] - 1) * (others[i] * others[i] - 1) / 2;
        }
        EXPECT_NEAR(plain, 0, 4 * std::sqrt(count));
        EXPECT_NEAR(squared, 0, 4 * std::sqrt(count));
    };
    for (const int lag : { 1, 2, 8, 16, 32, 64 }) {
        SCOPED_TRACE(lag);
        expect_independent(&values[lag]);
    }
    expect_independent(noise_of(2, count).data());
}

TEST(ChannelKernels, EveryPathGivesTheSameValuesAtAnyLength)
{
    const auto values = noise_of(3, 400);
    const auto* pairs = reinterpret_cast<const std::complex<float>*>(values.data());
    for (const std::size_t count : { 0, 1, 7, 16, 33, 100 }) {
        const auto work = [&] {
            std::vector<float> ratios(5 * count);
            kernels::max_log_ratios(values.data(), 2, 0.2F, ratios.data(), count);
            kernels::max_log_ratios(
                values.data(), 3, 0.2F, ratios.data() + 2 * count, count);
            samples sums(count, 1);
            kernels::add_convolution(pairs + 4, pairs + 150, 5, sums.data(), count);
            kernels::add_moving_convolution(
                pairs + 4, pairs + 150, pairs + 160, 5, 3, sums.data(), count);
            return std::pair(ratios, sums);
        };
        const auto expected = on_plain_path(work);
        on_every_path([&] { EXPECT_EQ(work(), expected) << count; });
    }
}

} // namespace
} // namespace gr::wlan::test
