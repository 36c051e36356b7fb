// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/ldpc_steps.h"

#include <cstddef>
#include <cstdint>
#include <vector>

/*! \file
 * LDPC encoding of `count` packed words, of ceil(k/8) octets in and ceil(n/8) out.
 */

namespace gr::wlan::kernels {

//! Encodes with entry \p code of standard_prototypes, one codeword in each vector lane.
void ldpc_encode(int code,
                 const std::uint8_t* information,
                 std::uint8_t* codewords,
                 std::size_t count);

//! Encodes with any code and any method, on 64-bit words.
void ldpc_run_steps(const ldpc_prototype& h,
                    const std::vector<ldpc_step>& steps,
                    const std::uint8_t* information,
                    std::uint8_t* codewords,
                    std::size_t count);

namespace plain {
decltype(kernels::ldpc_encode) ldpc_encode;
} // namespace plain

} // namespace gr::wlan::kernels
