// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bits.h>

/*! \file
 * The x^7 + x^4 + 1 scrambler of IEEE 802.11-2020 17.3.5.5. A seed or state is 1 to 127,
 * with x1 in bit 0. Scrambling twice from one seed gives the input back.
 */

namespace gr::wlan {

//! The seed of the standard's examples.
inline constexpr int default_seed = 93;

//! \throws std::invalid_argument unless \p seed is 1 to 127.
WLAN_API void validate_seed(std::int64_t seed);

/*!
 * Scrambles packed bits into the octets_for(in.size) octets at \p out, which may be
 * in.data. Spare bits of the last octet become zero.
 * \returns the state after the last bit, from which a further call can run on.
 */
WLAN_API int scramble(bit_view in, std::uint8_t* out, int seed);

//! The state \p n_bits steps after \p state. A negative count steps back.
WLAN_API int advance_scrambler(int state, std::int64_t n_bits);

//! The seed for the next frame where seeds advance: 1, 2, ..., 127, 1, ...
constexpr int next_seed(int seed) { return seed % 127 + 1; }

} // namespace gr::wlan
