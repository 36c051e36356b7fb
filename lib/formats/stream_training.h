// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/span.h>

#include <vector>

/*! \file
 * How HT and the later formats train 1 to 8 space-time streams: IEEE 802.11-2020
 * 19.3.9.4 and 21.3.8.3.
 */

namespace gr::wlan {

inline constexpr int max_streams = 8;

//! N_LTF: the training symbols that so many streams need.
constexpr int ltf_count(int n_sts) { return n_sts == 1 ? 1 : (n_sts + 1) / 2 * 2; }

//! Column \p index of the matrix P: each stream's factor on that training symbol.
std::vector<gr_complex> ltf_factors(int n_sts, int index);

//! The cyclic shift of each stream in ns, from the format's own STF on.
span<const int> stream_shifts(int n_sts);

} // namespace gr::wlan
