// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstdint>

namespace gr::wlan::kernels {

inline constexpr int cck_batch = 16;

/*!
 * The likeliest CCK symbols, given cck_batch words of eight \p chips.
 *
 * phi 1 and phi 4 turn the two halves of a word freely, each to its nearest axis. So the
 * best of all 256 symbols is found by trying the 16 pairs of phi 2 and phi 3. At 5.5 Mb/s
 * there are two pairs, and both halves lie on one axis.
 *
 * \param phases Receives phi 1 to phi 4 in quarter turns: two bits each, the first
 * lowest.
 */
void decide_cck(const std::complex<float>* chips, bool half_rate, std::int32_t* phases);

namespace plain {
decltype(kernels::decide_cck) decide_cck;
} // namespace plain

} // namespace gr::wlan::kernels
