// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/demodulate.h"

#include "kernels/estimate.h"
#include "ofdm/mapper.h"
#include "support/testing.h"

#include <cmath>
#include <numeric>

namespace gr::wlan::test {
namespace {

samples scattered_points(unsigned seed, std::size_t count, float spread)
{
    std::mt19937 random(seed);
    std::normal_distribution<float> value(0, spread);
    samples points(count);
    for (std::complex<float>& point : points) {
        point = { value(random), value(random) };
    }
    return points;
}

TEST(DemodulateKernels, EveryPathLoadsAndMultipliesAsThePlainOne)
{
    samples a = scattered_points(1, 73, 3);
    a[5] = { 3e38F, -3e38F };
    a[6] = { 1.5F, 1 };
    const samples b = scattered_points(2, 73, 1);
    const auto work = [&] {
        samples out(73); // From 1 on, so that nothing is aligned.
        kernels::load_window(&a[1], { { 0.5F, -1 }, 2, 9 }, &b[1], &out[1], 72);
        kernels::multiply_scaled(&out[1], &b[0], { 0.3F, -0.7F }, &out[1], 72);
        kernels::multiply_add(&b[1], &b[0], { 2, 1 }, &out[9], 64);
        kernels::slice(&out[17], 7, { 2, -1 }, &out[17], 32);
        return out;
    };
    const samples expected = on_plain_path(work);
    EXPECT_EQ(expected[5], std::complex<float>());
    const std::complex<float> sixth = std::complex(2.0F, 4.0F) * b[6] * b[5];
    EXPECT_LT(std::abs(expected[6] - sixth * std::complex(0.3F, -0.7F)), 1e-5);
    on_every_path([&] { EXPECT_EQ(work(), expected); });
}

TEST(DemodulateKernels, WeighTonesRepeatsThemAroundBinZero)
{
    const samples tones = scattered_points(5, 16, 1);
    const samples weights = scattered_points(6, 32, 1);
    samples expected(64);
    for (int i = 0; i < 16; ++i) {
        expected[48 + i] = tones[i] * weights[i];
        expected[i] = tones[i] * weights[16 + i];
    }
    on_every_path([&] {
        samples bins(64);
        kernels::weigh_tones(tones.data(), 16, weights.data(), 32, bins.data(), 64);
        for (std::size_t i = 0; i < bins.size(); ++i) {
            EXPECT_LT(std::abs(bins[i] - expected[i]), 1e-6) << i;
        }
    });
}

TEST(EstimateKernels, EveryPathSumsAndTurnsAsThePlainOne)
{
    const samples points = scattered_points(4, 65, 1);
    std::vector<float> rows(3 * 128);
    std::iota(rows.begin(), rows.end(), -100.0F);
    const auto work = [&] {
        samples out(128 + 64);
        kernels::weigh_rows(&points[1], rows.data(), 3, out.data(), 128);
        std::copy_n(points.begin(), 8, &out[128]);
        kernels::extend_turns(&out[128], std::polar(1.0, 0.3), 8, 64);
        return out;
    };
    const samples expected = on_plain_path(work);
    EXPECT_LT(std::abs(expected[100] - points[2] * 128.0F - points[3] * 256.0F), 1e-3);
    EXPECT_LT(std::abs(expected[128 + 42] - points[2] * std::polar(1.0F, 1.5F)), 1e-5);
    const auto sums = kernels::plain::sum_lagged(&points[1], 32);
    on_every_path([&] {
        EXPECT_EQ(work(), expected);
        std::vector<float> wild(37, -3e38F);
        std::vector<float> tame = wild;
        wild[2] = wild[36] = NAN;
        wild[17] = -INFINITY;
        tame[2] = tame[17] = tame[36] = 0;
        kernels::copy_finite(wild.data(), wild.data(), wild.size());
        EXPECT_EQ(wild, tame);
        const auto own = kernels::sum_lagged(&points[1], 32);
        EXPECT_LT(std::abs(own.sum - sums.sum) + std::abs(own.lagged - sums.lagged) +
                      std::abs(own.energy - sums.energy),
                  1e-12);
    });
}

TEST(DemodulateKernels, EveryPathDemapsAsThePlainOne)
{
    const samples points = scattered_points(3, 64, 5);
    std::vector<float> weights(128);
    std::iota(weights.begin(), weights.end(), 0.5F);
    for (const int n_bpsc : { 1, 2, 4, 6 }) {
        const auto work = [&] {
            std::pair result(std::vector<std::int8_t>(3 * 128),
                             std::vector<float>(128, 1));
            kernels::demap(points.data(),
                           weights.data(),
                           n_bpsc,
                           result.first.data(),
                           result.second.data(),
                           points.size());
            return result;
        };
        const auto expected = on_plain_path(work);
        on_every_path([&] { EXPECT_EQ(work(), expected) << n_bpsc; });
    }
}

TEST(DemodulateKernels, SoftBitsHaveTheSignsOfThePointsThatWereSent)
{
    const std::vector<float> weights(128, 10);
    for (const auto& [n_bpsc, power] :
         { std::pair(1, 1), { 2, 2 }, { 4, 10 }, { 6, 42 } }) {
        samples points(64);
        for (int bits = 0; bits < 64; ++bits) {
            points[bits] = constellation_for(n_bpsc)[bits % (1 << n_bpsc)] *
                               std::sqrt(static_cast<float>(power)) +
                           std::complex(0.25F, -0.25F);
        }
        std::vector<std::int8_t> soft(3 * 128);
        std::vector<float> errors(128);
        kernels::demap(
            points.data(), weights.data(), n_bpsc, soft.data(), errors.data(), 64);
        const int half = (n_bpsc + 1) / 2;
        for (int bits = 0; bits < 64; ++bits) {
            for (int bit = 0; bit < n_bpsc; ++bit) {
                const std::int8_t value =
                    soft[128 * (bit % half) + 2 * bits + bit / half];
                EXPECT_GE(((bits >> bit) & 1) == 1 ? value : -value, 7) << n_bpsc;
            }
            EXPECT_NEAR(errors[2 * bits] + errors[2 * bits + 1], 0.125, 1e-5);
        }
    }
}

} // namespace
} // namespace gr::wlan::test
