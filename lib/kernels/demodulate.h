// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>

/*! \file
 * The loops over one OFDM symbol. VOLK would need two to six calls for each.
 * Every \p count is a multiple of 8.
 */

namespace gr::wlan::kernels {

//! How load_window() brings samples to unit power.
struct sample_scaling {
    std::complex<float> dc;
    float gain = 1;
    float limit = 1; //!< On I and Q after the gain.

    //! One sample, as the plain kernels scale it.
    std::complex<float> apply(std::complex<float> sample) const
    {
        const auto kept = [&](float value) {
            return std::abs(value) < limit ? value : 0;
        };
        const std::complex<float> scaled = (sample - dc) * gain;
        return { kept(scaled.real()), kept(scaled.imag()) };
    }
};

//! out = (in - dc) gain turns. An I or Q that the gain takes past the limit counts as 0.
void load_window(const std::complex<float>* in,
                 const sample_scaling& scaling,
                 const std::complex<float>* turns,
                 std::complex<float>* out,
                 std::size_t count);

//! out = a b factor. \p out may be \p a.
void multiply_scaled(const std::complex<float>* a,
                     const std::complex<float>* b,
                     const std::complex<float>& factor,
                     std::complex<float>* out,
                     std::size_t count);

/*!
 * Puts tones times weights, the lowest frequency first, into the \p size bins of a DFT.
 * The \p width tones repeat up to \p count. All three are powers of two, from 16 up.
 */
void weigh_tones(const std::complex<float>* tones,
                 std::size_t width,
                 const std::complex<float>* weights,
                 std::size_t count,
                 std::complex<float>* bins,
                 std::size_t size);

//! sum += a b factor
void multiply_add(const std::complex<float>* a,
                  const std::complex<float>* b,
                  const std::complex<float>& factor,
                  std::complex<float>* sum,
                  std::size_t count);

//! The nearest odd I and Q of up to \p highest, times the two parts of \p scales.
void slice(const std::complex<float>* points,
           int highest,
           std::complex<float> scales,
           std::complex<float>* out,
           std::size_t count);

/*!
 * The soft bits of \p count points whose ideal I and Q are odd whole numbers, or whose Q
 * is 0 with BPSK.
 *
 * \param weights What the soft bits of each I and each Q are multiplied by.
 * \param soft Receives bit b of value i, I and Q alternating, at 2 count b + i.
 * \param errors Each value's squared distance from the nearest ideal one is added here.
 */
void demap(const std::complex<float>* points,
           const float* weights,
           int n_bpsc,
           std::int8_t* soft,
           float* errors,
           std::size_t count);

namespace plain {
decltype(kernels::load_window) load_window;
decltype(kernels::multiply_scaled) multiply_scaled;
decltype(kernels::weigh_tones) weigh_tones;
decltype(kernels::multiply_add) multiply_add;
decltype(kernels::slice) slice;
decltype(kernels::demap) demap;
} // namespace plain

} // namespace gr::wlan::kernels
