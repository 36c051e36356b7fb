// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bits.h>

/*! \file
 * The x^7 + x^4 + 1 scrambler of IEEE 802.11-2020 17.3.5.5, and with `degree` 11 the
 * x^11 + x^9 + 1 scrambler of 802.11be. A seed or state is 1 to 127, or 1 to 2047, with
 * x1 in bit 0. Scrambling twice from one seed gives the input back.
 */

namespace gr::wlan {

//! The seed of the standard's examples.
inline constexpr int default_seed = 93;

inline constexpr int legacy_scrambler_degree = 7;
inline constexpr int eht_scrambler_degree = 11;

//! The highest seed, which is also the period of the sequence.
constexpr int max_seed(int degree) { return (1 << degree) - 1; }

//! \throws std::invalid_argument unless \p seed is 1 to max_seed().
WLAN_API void validate_seed(std::int64_t seed, int degree = legacy_scrambler_degree);

/*!
 * Scrambles packed bits into the octets_for(in.size) octets at \p out, which may be
 * in.data. Spare bits of the last octet become zero.
 * \returns the state after the last bit, from which a further call can run on.
 */
WLAN_API int
scramble(bit_view in, std::uint8_t* out, int seed, int degree = legacy_scrambler_degree);

//! The state \p n_bits steps after \p state. A negative count steps back.
WLAN_API int
advance_scrambler(int state, std::int64_t n_bits, int degree = legacy_scrambler_degree);

//! The seed for the next frame where seeds advance: 1, 2, ..., 127, 1, ...
constexpr int next_seed(int seed, int degree = legacy_scrambler_degree)
{
    return seed % max_seed(degree) + 1;
}

//! A running seed for a frame whose scrambler may have fewer: 128 becomes 1.
constexpr int seed_within(int seed, int degree)
{
    return (seed - 1) % max_seed(degree) + 1;
}

} // namespace gr::wlan
