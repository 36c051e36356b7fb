// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::wlan::kernels {

/*!
 * As ldpc_encode(), for one word of an HT code. That needs a whole vector of words to be
 * quick.
 */
void ldpc_encode_word(int code, const std::uint8_t* information, std::uint8_t* codeword);

namespace plain {
decltype(kernels::ldpc_encode_word) ldpc_encode_word;
} // namespace plain

} // namespace gr::wlan::kernels
