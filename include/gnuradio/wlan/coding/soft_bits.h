// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>

/*! \file
 * Soft values: positive means 1, negative means 0, and zero says nothing.
 *
 * As float they may have any scale. NaN counts as zero, and an infinity as the strongest
 * value. As int8_t they are not scaled, and should have about the nominal magnitude.
 */

namespace gr::wlan {

//! The typical magnitude of int8_t soft values at which the decoders do best.
inline constexpr int nominal_soft_magnitude = 16;

//! Larger int8_t values may be taken for this, so that a wrong one can be outvoted.
inline constexpr int max_soft_magnitude = 63;

/*!
 * Scales soft values so that their median magnitude is about the nominal one, then limits
 * and rounds them, as the decoders do. Zeros, NaN and infinities do not affect the scale.
 */
WLAN_API void quantize_soft_bits(span<const float> soft, span<std::int8_t> quantized);

} // namespace gr::wlan
