// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/ofdm_format.h"

/*! \file
 * Signal fields that are sent as L-SIG is: 24 bits a symbol, at rate 1/2, on 48 BPSK
 * tones. Symbols are numbered from L-SIG, and bit 0 of a field is sent first.
 */

namespace gr::wlan {

//! The points that stand for a 1.
inline constexpr gr_complex real_axis{ 1, 0 };
inline constexpr gr_complex imaginary_axis{ 0, 1 };

constexpr std::uint64_t at_bit(int first, std::uint64_t value) { return value << first; }

constexpr int bit_field(std::uint64_t bits, int first, int count)
{
    return static_cast<int>((bits >> first) & ((1U << count) - 1));
}

//! The code of a valid bandwidth in a signal field: 0 to 4, for 20 to 320 MHz.
constexpr int width_code(int bandwidth) { return __builtin_ctz(bandwidth / 20); }

//! The CRC of HT-SIG over the first \p count bits of \p field, as it is sent.
std::uint8_t signal_crc(std::uint64_t field, int count);

//! The spectra of a field from symbol \p first on: one or two, each on its axis.
std::vector<spectrum>
signal_symbols(std::uint64_t bits, int first, std::initializer_list<gr_complex> axes);

//! The bits of a field of \p count symbols, one or two.
std::uint64_t decode_signal(const received_headers& headers, int first, int count);

//! The bits of L-SIG. If the symbol after it is there and repeats it, they are from both.
std::uint64_t decode_l_sig(const received_headers& headers);

//! Whether the symbol after L-SIG is L-SIG again.
bool repeats_l_sig(const received_headers& headers);

} // namespace gr::wlan
