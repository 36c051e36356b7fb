// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/demodulate.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::kernels::plain {

void load_window(const std::complex<float>* in,
                 const sample_scaling& scaling,
                 const std::complex<float>* turns,
                 std::complex<float>* out,
                 std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        out[i] = scaling.apply(in[i]) * turns[i];
    }
}

void multiply_scaled(const std::complex<float>* a,
                     const std::complex<float>* b,
                     const std::complex<float>& factor,
                     std::complex<float>* out,
                     std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        out[i] = a[i] * b[i] * factor;
    }
}

void weigh_tones(const std::complex<float>* tones,
                 std::size_t width,
                 const std::complex<float>* weights,
                 std::size_t count,
                 std::complex<float>* bins,
                 std::size_t size)
{
    for (std::size_t i = 0; i < count; ++i) {
        bins[(i - count / 2) & (size - 1)] = tones[i & (width - 1)] * weights[i];
    }
}

void multiply_add(const std::complex<float>* a,
                  const std::complex<float>* b,
                  const std::complex<float>& factor,
                  std::complex<float>* sum,
                  std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        sum[i] += a[i] * b[i] * factor;
    }
}

void slice(const std::complex<float>* points,
           int highest,
           std::complex<float> scales,
           std::complex<float>* out,
           std::size_t count)
{
    const auto limit = static_cast<float>(highest);
    const auto nearest = [&](float value) {
        return std::clamp(2 * std::floor(value * 0.5F) + 1, -limit, limit);
    };
    for (std::size_t i = 0; i < count; ++i) {
        out[i] = { nearest(points[i].real()) * scales.real(),
                   nearest(points[i].imag()) * scales.imag() };
    }
}

void demap(const std::complex<float>* points,
           const float* weights,
           int n_bpsc,
           std::int8_t* soft,
           float* errors,
           std::size_t count)
{
    const int n_bits = (n_bpsc + 1) / 2;
    for (std::size_t i = 0; i < 2 * count; ++i) {
        float value = i % 2 == 0 ? points[i / 2].real() : points[i / 2].imag();
        for (int bit = 0; bit < n_bits; ++bit) {
            // Gray coding folds the levels in half from one bit to the next.
            if (bit > 0) {
                value = static_cast<float>(1 << (n_bits - bit)) - std::abs(value);
            }
            soft[2 * count * bit + i] = static_cast<std::int8_t>(
                std::lrint(std::clamp(value * weights[i], -127.0F, 127.0F)));
        }
        const float error = std::abs(value) - (n_bpsc == 1 && i % 2 == 1 ? 0.0F : 1.0F);
        errors[i] += error * error;
    }
}

} // namespace gr::wlan::kernels::plain
