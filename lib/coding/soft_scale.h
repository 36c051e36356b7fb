// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/soft_bits.h>

#include <algorithm>

namespace gr::wlan {

/*!
 * The best median magnitude for an LDPC word with \p k unknown information bits and \p n
 * unknown bits in all, as fitted to simulations of the HT and DMG codes.
 *
 * Below rate 1/2, as after heavy shortening, a belief is the sum of many weak values, and
 * would saturate. At high rates, too many weak bits of a fading channel would round to 0.
 */
constexpr int ldpc_soft_magnitude(int k, int n)
{
    if (10 * k > 7 * n) {
        return std::min(28, 60 * k / n - 22);
    }
    return std::min(nominal_soft_magnitude, 6 + (20 * k + n / 2) / n);
}

//! As quantize_soft_bits(), for one word with \p k information bits. Infinite ones are
//! known. \returns the factor that scaled them.
float quantize_ldpc_word(span<const float> soft, int k, std::int8_t* quantized);

} // namespace gr::wlan
