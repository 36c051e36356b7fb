// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>

/*! \file
 * The loops of the receiver's detector and channel estimation.
 */

namespace gr::wlan::kernels {

//! Copies any number of values, and turns NaN and infinities into zeros.
void copy_finite(const float* in, float* out, std::size_t count);

struct lagged_sums {
    std::complex<double> sum;
    std::complex<double> lagged; //!< Of x[i + count] conj(x[i]).
    double energy;
};

//! Sums \p count samples, a multiple of 8, in double precision. It reads twice as many.
lagged_sums sum_lagged(const std::complex<float>* samples, std::size_t count);

//! The sum of real \p rows of \p count values, a multiple of 64, each times its weight.
void weigh_rows(const std::complex<float>* weights,
                const float* rows,
                std::size_t n_rows,
                std::complex<float>* out,
                std::size_t count);

/*!
 * Continues a geometric series by doubling, from \p done values to \p count. Both are
 * powers of two, of 8 or more.
 * \param leap The ratio of values that lie \p done apart.
 */
void extend_turns(std::complex<float>* turns,
                  std::complex<double> leap,
                  std::size_t done,
                  std::size_t count);

namespace plain {
decltype(kernels::copy_finite) copy_finite;
decltype(kernels::sum_lagged) sum_lagged;
decltype(kernels::weigh_rows) weigh_rows;
decltype(kernels::extend_turns) extend_turns;
} // namespace plain

} // namespace gr::wlan::kernels
