// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::wlan::kernels {

/*!
 * out = in times \p gain, limited to +-\p limit. VOLK 2.5 has no clamp.
 * \returns how many of the \p count values were limited.
 */
std::size_t
scale_and_clamp(const float* in, float gain, float limit, float* out, std::size_t count);

namespace plain {
decltype(kernels::scale_and_clamp) scale_and_clamp;
} // namespace plain

} // namespace gr::wlan::kernels
