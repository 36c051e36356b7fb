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

//! out = in times \p sixteenths / 16, at most 16 / 16, rounded away from zero at a half
//! and limited to +-\p limit.
void scale_down(const std::int8_t* in,
                int sixteenths,
                int limit,
                std::int8_t* out,
                std::size_t count);

inline constexpr int ranked_keys = 128;
//! The low bits that key_of_rank() leaves out.
inline constexpr int ignored_key_bits = 3;

//! Entry \p rank of the sorted \p keys, which are ranked_keys many and not negative.
int key_of_rank(const std::int16_t* keys, int rank);

namespace plain {
decltype(kernels::key_of_rank) key_of_rank;
decltype(kernels::quantize) quantize;
decltype(kernels::scale_down) scale_down;
} // namespace plain

} // namespace gr::wlan::kernels
