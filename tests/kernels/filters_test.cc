// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/filters.h"

#include "kernels/cck.h"
#include "support/testing.h"

namespace gr::wlan::test {
namespace {

samples filter_noise(unsigned seed, std::size_t count)
{
    std::mt19937 random(seed);
    std::normal_distribution<float> value;
    samples noise(count);
    for (std::complex<float>& sample : noise) {
        sample = { value(random), value(random) };
    }
    return noise;
}

TEST(FilterKernels, EveryPathAgreesWithThePlainOne)
{
    const samples in = filter_noise(1, 100);
    const samples taps = filter_noise(2, 5 * kernels::interpolation::n_taps);
    std::vector<float> real_taps;
    for (const std::complex<float> tap : taps) {
        real_taps.insert(real_taps.end(), 2, tap.real());
    }
    const auto work = [&] {
        samples out(120); // From 1 on, so that nothing is aligned.
        const kernels::sample_spread spread = kernels::measure_spread(&in[1], 80);
        out[0] = spread.mean;
        out[119] = spread.deviation;
        out[117] = kernels::correlate(&in[1], &in[4], 37);
        out[118] = kernels::correlate(&in[1], &in[4], 3) +
                   kernels::correlate(&in[2], &in[7], 16);
        kernels::scale_within(&in[1], { { 0.5F, -1 }, 2, 3 }, &out[1], 29);
        kernels::filter_real(&in[1], real_taps.data(), &out[31], 48);
        kernels::filter_add(&in[3], taps.data(), 5, &out[47], 32);
        kernels::interpolate(
            &in[1], { real_taps.data(), 4, 12345, 7000000000 }, &out[80], 37);
        return out;
    };
    const samples expected = on_plain_path(work);
    on_every_path([&] {
        const samples found = work();
        for (std::size_t i = 0; i < found.size(); ++i) {
            ASSERT_LT(std::abs(found[i] - expected[i]), 1e-4) << i;
        }
    });
}

TEST(FilterKernels, FoldTheSquaresOfWhatTheyFilter)
{
    const samples in = filter_noise(3, 260);
    const samples values = filter_noise(4, kernels::n_real_taps / 2);
    const auto* taps = reinterpret_cast<const float*>(values.data());
    samples out(240);
    kernels::plain::filter_real(&in[1], taps, out.data(), out.size());
    std::vector<float> expected(80, 1);
    for (std::size_t i = 0; i < out.size(); ++i) {
        expected[2 * i % 80] += out[i].real() * out[i].real();
        expected[2 * i % 80 + 1] += out[i].imag() * out[i].imag();
    }
    on_every_path([&] {
        std::vector<float> squares(80, 1);
        kernels::fold_filtered(&in[1], taps, squares.data(), out.size());
        for (std::size_t i = 0; i < squares.size(); ++i) {
            ASSERT_NEAR(squares[i] / expected[i], 1, 1e-4) << i;
        }
    });
}

TEST(CckKernel, EveryPathDecidesAsThePlainOne)
{
    for (unsigned seed = 0; seed < 40; ++seed) {
        const samples chips = filter_noise(seed, 8 * kernels::cck_batch);
        const auto work = [&] {
            std::vector<std::int32_t> phases(kernels::cck_batch);
            kernels::decide_cck(chips.data(), seed % 2 == 0, phases.data());
            return phases;
        };
        const auto expected = on_plain_path(work);
        on_every_path([&] { ASSERT_EQ(work(), expected); });
    }
}

} // namespace
} // namespace gr::wlan::test
