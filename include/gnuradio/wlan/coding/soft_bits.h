// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>

/*! \file
 * Soft values: positive means 1, negative means 0, and zero says nothing.
 *
 * As float they may have any scale. NaN counts as zero, and an infinity as certainty.
 * As int8_t they are taken as they are, and should have about the nominal magnitude.
 */

namespace gr::wlan {

/*!
 * The mean magnitude of int8_t soft values at which the decoders do best. Larger values
 * should be limited to +-127; -128 counts as -127.
 */
inline constexpr int nominal_soft_magnitude = 16;

/*!
 * Scales soft values to the nominal magnitude and rounds them, as the decoders do.
 * Zeros, NaN, infinities and outliers have no part in choosing the scale.
 */
WLAN_API void quantize_soft_bits(span<const float> soft, span<std::int8_t> quantized);

} // namespace gr::wlan
