// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/filters.h"

#include <array>
#include <cmath>

namespace gr::wlan::kernels::plain {

sample_spread measure_spread(const std::complex<float>* in, std::size_t count)
{
    sample_spread spread{};
    for (std::size_t i = 0; i < count; ++i) {
        spread.mean += in[i];
    }
    spread.mean /= static_cast<float>(count);
    for (std::size_t i = 0; i < count; ++i) {
        const std::complex<float> offset = in[i] - spread.mean;
        spread.deviation += std::abs(offset.real()) + std::abs(offset.imag());
    }
    spread.deviation /= static_cast<float>(2 * count);
    return spread;
}

void scale_within(const std::complex<float>* in,
                  const sample_scaling& scaling,
                  std::complex<float>* out,
                  std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        out[i] = scaling.apply(in[i]);
    }
}

std::complex<float>
correlate(const std::complex<float>* a, const std::complex<float>* b, std::size_t count)
{
    std::complex<float> sum;
    for (std::size_t i = 0; i < count; ++i) {
        sum += std::complex(a[i].real() * b[i].real() + a[i].imag() * b[i].imag(),
                            a[i].imag() * b[i].real() - a[i].real() * b[i].imag());
    }
    return sum;
}

void filter_real(const std::complex<float>* in,
                 const float* taps,
                 std::complex<float>* out,
                 std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        std::complex<float> sum;
        for (int k = 0; k < n_real_taps; ++k) {
            sum += taps[k] * in[i + k];
        }
        out[i] = sum;
    }
}

void fold_filtered(const std::complex<float>* in,
                   const float* taps,
                   float* squares,
                   std::size_t count)
{
    constexpr std::size_t period = 2 * n_real_taps;
    std::array<std::complex<float>, period> out;
    for (std::size_t first = 0; first < count; first += period) {
        plain::filter_real(in + first, taps, out.data(), period);
        for (std::size_t i = 0; i < period; ++i) {
            squares[2 * i] += out[i].real() * out[i].real();
            squares[2 * i + 1] += out[i].imag() * out[i].imag();
        }
    }
}

void filter_add(const std::complex<float>* in,
                const std::complex<float>* taps,
                int n_taps,
                std::complex<float>* sum,
                std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        for (int k = 0; k < n_taps; ++k) {
            sum[i] += taps[k] * in[i + k];
        }
    }
}

void interpolate(const std::complex<float>* in,
                 const interpolation& job,
                 std::complex<float>* out,
                 std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        const std::uint64_t time = job.time + i * job.step;
        const float* taps = job.taps_at(time);
        std::complex<float> sum;
        for (int k = 0; k < interpolation::n_taps; ++k) {
            sum += taps[2 * k] * in[(time >> interpolation::fraction_bits) + k];
        }
        out[i] = sum;
    }
}

} // namespace gr::wlan::kernels::plain
