// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::wlan::kernels {

/*!
 * Encodes one word of an HT code with low latency. ldpc_encode() is fast only with a
 * whole vector of words.
 */
void ldpc_encode_word(int code, const std::uint8_t* information, std::uint8_t* codeword);

namespace plain {
decltype(kernels::ldpc_encode_word) ldpc_encode_word;
} // namespace plain

} // namespace gr::wlan::kernels
