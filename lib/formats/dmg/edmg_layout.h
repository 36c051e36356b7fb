// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_code.h>
#include <gnuradio/wlan/formats/dmg/edmg_header.h>

/*! \file
 * Where the bits of an EDMG-Header-A codeword go, for the encoder and the decoder alike.
 */

namespace gr::wlan::edmg {

inline constexpr int half_bits = 64; //!< Of the header with its HCS.
inline constexpr int code_k = 504;
inline constexpr int code_n = 672;
inline constexpr int copy_size = 224; //!< Bits: a half, and 160 of its parity bits.

inline ldpc_code code() { return ldpc_code::dmg(code_n, { 3, 4 }); }

//! Consecutive bits of a codeword.
struct run {
    int first;
    int count;
};

//! What the copies of one codeword hold, in order. A block repeats these until full.
span<const run> copy_runs(edmg_phy phy);

//! What the coded bits of all streams are XORed with. It is zero over the first copy.
bit_view mask(const edmg_mode& mode);

} // namespace gr::wlan::edmg
