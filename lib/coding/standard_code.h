// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_code.h>

namespace gr::wlan {

//! No HT code has the length of a DMG code, so a length names its family.
constexpr bool is_dmg_code_length(int n) { return n == 672 || n == 1344; }

//! The HT or DMG code of \p n bits.
inline ldpc_code standard_code(int n, code_rate rate)
{
    return is_dmg_code_length(n) ? ldpc_code::dmg(n, rate) : ldpc_code::ht(n, rate);
}

} // namespace gr::wlan
