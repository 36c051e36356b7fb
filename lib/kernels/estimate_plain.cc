// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/estimate.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::kernels::plain {

void copy_finite(const float* in, float* out, std::size_t count)
{
    std::transform(in, in + count, out, [](float x) { return std::isfinite(x) ? x : 0; });
}

lagged_sums sum_lagged(const std::complex<float>* samples, std::size_t count)
{
    lagged_sums sums{};
    for (std::size_t i = 0; i < count; ++i) {
        const std::complex<double> sample = samples[i];
        sums.sum += sample;
        sums.lagged += std::complex<double>(samples[i + count]) * std::conj(sample);
        sums.energy += std::norm(sample);
    }
    return sums;
}

void weigh_rows(const std::complex<float>* weights,
                const float* rows,
                std::size_t n_rows,
                std::complex<float>* out,
                std::size_t count)
{
    std::fill_n(out, count, 0);
    for (std::size_t row = 0; row < n_rows; ++row) {
        for (std::size_t i = 0; i < count; ++i) {
            out[i] += weights[row] * rows[row * count + i];
        }
    }
}

void extend_turns(std::complex<float>* turns,
                  std::complex<double> leap,
                  std::size_t done,
                  std::size_t count)
{
    for (; done < count; done *= 2, leap *= leap) {
        for (std::size_t i = 0; i < done; ++i) {
            turns[done + i] = turns[i] * std::complex<float>(leap);
        }
    }
}

} // namespace gr::wlan::kernels::plain
