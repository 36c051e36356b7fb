// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/demodulate.h"

#include <complex>
#include <cstddef>
#include <cstdint>

/*! \file
 * Levelling and short filters over complex samples. VOLK would take a call for each
 * output. The paths differ in their rounding.
 */

namespace gr::wlan::kernels {

struct sample_spread {
    std::complex<float> mean;
    float deviation; //!< The mean distance of I and Q from theirs.
};

//! \p count is a multiple of 16.
sample_spread measure_spread(const std::complex<float>* in, std::size_t count);

//! out = (in - dc) gain, for any \p count. An I or Q that reaches the limit counts as 0.
void scale_within(const std::complex<float>* in,
                  const sample_scaling& scaling,
                  std::complex<float>* out,
                  std::size_t count);

//! The sum of a[i] conj(b[i]), for any \p count.
std::complex<float>
correlate(const std::complex<float>* a, const std::complex<float>* b, std::size_t count);

inline constexpr int n_real_taps = 20;

//! out[i] = the sum of taps[k] in[i + k], for n_real_taps. \p count is a multiple of 48.
void filter_real(const std::complex<float>* in,
                 const float* taps,
                 std::complex<float>* out,
                 std::size_t count);

/*!
 * Filters as filter_real(), and adds the square of each I and Q to \p squares, which has
 * those of 2 n_real_taps outputs and is gone through again and again. \p count is a
 * multiple of that number.
 */
void fold_filtered(const std::complex<float>* in,
                   const float* taps,
                   float* squares,
                   std::size_t count);

//! sum[i] += the sum of taps[k] in[i + k]. \p count is a multiple of 16.
void filter_add(const std::complex<float>* in,
                const std::complex<float>* taps,
                int n_taps,
                std::complex<float>* sum,
                std::size_t count);

//! Evenly spaced times between samples, and the filter that reads the signal there.
struct interpolation {
    static constexpr int n_taps = 16;
    static constexpr int fraction_bits = 32;

    //! [phase][tap][2], each tap twice, for 0 to a whole sample, inclusive.
    const float* taps;
    std::uint64_t n_phases;
    std::uint64_t time; //!< Of the first output, in fixed point. It reads from there on.
    std::uint64_t step;

    const float* taps_at(std::uint64_t when) const
    {
        constexpr std::uint64_t one = std::uint64_t{ 1 } << fraction_bits;
        return taps + (when % one * n_phases + one / 2) / one * 2 * n_taps;
    }
};

void interpolate(const std::complex<float>* in,
                 const interpolation& job,
                 std::complex<float>* out,
                 std::size_t count);

namespace plain {
decltype(kernels::measure_spread) measure_spread;
decltype(kernels::scale_within) scale_within;
decltype(kernels::correlate) correlate;
decltype(kernels::filter_real) filter_real;
decltype(kernels::fold_filtered) fold_filtered;
decltype(kernels::filter_add) filter_add;
decltype(kernels::interpolate) interpolate;
} // namespace plain

} // namespace gr::wlan::kernels
