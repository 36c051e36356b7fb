// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <complex>
#include <cstddef>

/*! \file
 * The loops of the simulated channels, apart from the noise.
 */

namespace gr::wlan::kernels {

/*!
 * The max-log likelihood ratios of \p count values on one axis of 16-QAM to 4096-QAM of
 * unit power: \p axis_bits, 2 to 6, for each.
 *
 * Where the levels are the odd numbers, the first bit of y has the ratio
 * 4 sign(y) (|y| + max(|y| - 2, 0) + max(|y| - 4, 0) ...) / N0, with a term for each
 * positive level. Folding the axis in two makes the next bit the first.
 */
void max_log_ratios(const float* axes,
                    int axis_bits,
                    float noise_power,
                    float* ratios,
                    std::size_t count);

//! out[i] += the sum of taps[d] in[i - d]. It reads \p n_taps - 1 values before \p in.
void add_convolution(const std::complex<float>* in,
                     const std::complex<float>* taps,
                     std::size_t n_taps,
                     std::complex<float>* out,
                     std::size_t count);

//! The same with taps that change linearly: taps + (\p time + i) \p slopes for out[i].
void add_moving_convolution(const std::complex<float>* in,
                            const std::complex<float>* taps,
                            const std::complex<float>* slopes,
                            std::size_t n_taps,
                            std::size_t time,
                            std::complex<float>* out,
                            std::size_t count);

//! The mean power of QAM whose levels are the odd numbers.
constexpr float odd_level_power(int axis_bits)
{
    return 2 * static_cast<float>((1 << 2 * axis_bits) - 1) / 3;
}

namespace plain {
decltype(kernels::max_log_ratios) max_log_ratios;
decltype(kernels::add_convolution) add_convolution;
decltype(kernels::add_moving_convolution) add_moving_convolution;
} // namespace plain

} // namespace gr::wlan::kernels
