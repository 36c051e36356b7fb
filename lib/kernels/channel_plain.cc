// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/channel.h"

#include <algorithm>

namespace gr::wlan::kernels::plain {
namespace {

std::complex<float> convolved(const std::complex<float>* in,
                              const std::complex<float>* taps,
                              std::size_t n_taps)
{
    std::complex<float> by_real;
    std::complex<float> by_imag;
    for (std::size_t delay = 0; delay < n_taps; ++delay) {
        by_real += *(in - delay) * taps[delay].real();
        by_imag += *(in - delay) * taps[delay].imag();
    }
    return by_real + std::complex<float>(-by_imag.imag(), by_imag.real());
}

} // namespace

void max_log_ratios(
    const float* axes, int axis_bits, float noise_power, float* ratios, std::size_t count)
{
    const float scale = std::sqrt(odd_level_power(axis_bits));
    const float gain = 4 / (noise_power * odd_level_power(axis_bits));
    for (std::size_t i = 0; i < count; ++i) {
        float y = axes[i] * scale;
        for (int levels = 1 << (axis_bits - 1); levels > 0; levels /= 2) {
            float sum = std::abs(y);
            for (int level = 1; level < levels; ++level) {
                sum += std::max(std::abs(y) - static_cast<float>(2 * level), 0.0F);
            }
            *ratios++ = std::copysign(sum * gain, y);
            y = static_cast<float>(levels) - std::abs(y);
        }
    }
}

void add_convolution(const std::complex<float>* in,
                     const std::complex<float>* taps,
                     std::size_t n_taps,
                     std::complex<float>* out,
                     std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        out[i] += convolved(in + i, taps, n_taps);
    }
}

void add_moving_convolution(const std::complex<float>* in,
                            const std::complex<float>* taps,
                            const std::complex<float>* slopes,
                            std::size_t n_taps,
                            std::size_t time,
                            std::complex<float>* out,
                            std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        out[i] += convolved(in + i, taps, n_taps) +
                  convolved(in + i, slopes, n_taps) * static_cast<float>(time + i);
    }
}

} // namespace gr::wlan::kernels::plain
