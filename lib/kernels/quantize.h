// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::wlan::kernels {

/*!
 * out = in times \p gain, limited to +-\p limit and rounded to even. NaN gives zero,
 * which VOLK's conversion does not promise.
 */
void quantize(
    const float* in, float gain, float limit, std::int8_t* out, std::size_t count);

namespace plain {
decltype(kernels::quantize) quantize;
} // namespace plain

} // namespace gr::wlan::kernels
