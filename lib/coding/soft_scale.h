// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/soft_bits.h>

#include <algorithm>

namespace gr::wlan {

/*!
 * The best median magnitude for an LDPC word with \p k unknown information bits and \p n
 * unknown bits in all. Below rate 1/2, as after heavy shortening, a belief is the sum of
 * many weak values, and would saturate at the nominal magnitude. The line is a fit to
 * simulations of the HT and DMG codes.
 */
constexpr int ldpc_soft_magnitude(int k, int n)
{
    return k <= 0 ? nominal_soft_magnitude
                  : std::min(nominal_soft_magnitude, 6 + (20 * k + n / 2) / n);
}

//! As quantize_soft_bits(), for one word with \p k information bits. Infinite ones are
//! known.
void quantize_ldpc_word(span<const float> soft, int k, std::int8_t* quantized);

} // namespace gr::wlan
