// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/tone_row.h"

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/span.h>

#include <array>
#include <cmath>

/*! \file
 * The complex arithmetic that transmitter and receiver share.
 */

namespace gr::wlan {

//! a b, without the care for infinities that keeps operator* from being vectorised.
template <typename Real>
std::complex<Real> times(std::complex<Real> a, std::complex<Real> b)
{
    return { a.real() * b.real() - a.imag() * b.imag(),
             a.real() * b.imag() + a.imag() * b.real() };
}

//! a conj(b)
template <typename Real>
std::complex<Real> times_conj(std::complex<Real> a, std::complex<Real> b)
{
    return times(a, std::conj(b));
}

//! exp(j angle)
inline gr_complex phasor(double angle) { return gr_complex(std::polar(1.0, angle)); }

//! \p value at magnitude 1, or 1 if it is 0.
inline gr_complex direction(gr_complex value)
{
    const float power = std::norm(value);
    return power > 0 ? value / std::sqrt(power) : 1;
}

//! turns[i] = first exp(j step i), for a size that is a power of two.
void fill_turns(span<gr_complex> turns, gr_complex first, double step);

//! What each of \p size tones is multiplied by to bring a signal \p delay samples
//! forward.
tone_row advancing_ramp(int size, double delay);

/*!
 * Gives a spectrum a cyclic shift of \p delay samples, and multiplies its equal parts by
 * the factors of \p rotation, if there are any.
 */
void shift_and_rotate(span<gr_complex> tones,
                      double delay,
                      span<const gr_complex> rotation);
//! The inverse of that.
void unshift_and_unrotate(span<gr_complex> tones,
                          double delay,
                          span<const gr_complex> rotation);

//! The sum of a[i] conj(b[i]).
gr_complex inner_product(const gr_complex* a, const gr_complex* b, int count);

//! The sum of the squared magnitudes.
inline float energy_of(const gr_complex* values, int count)
{
    return inner_product(values, values, count).real();
}

} // namespace gr::wlan
