// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/ldpc_schedule.h"

#include <gnuradio/wlan/coding/ldpc_decoder.h>

namespace gr::wlan::kernels {

//! The alignment of an LDPC workspace.
inline constexpr std::size_t ldpc_alignment = 64;

//! Words for the layered min-sum decoder, and where their results go.
struct ldpc_batch {
    const std::int8_t* soft; //!< n for each word.
    std::uint8_t* bits;      //!< k unpacked bits for each word.
    ldpc_status* status;
    std::size_t count;
    int max_iterations;
};

std::size_t ldpc_workspace_size(const ldpc_schedule& code);

//! \param workspace Starts as zeros, and is left alone between calls.
void ldpc_decode(const ldpc_schedule& code,
                 const ldpc_batch& batch,
                 std::int8_t* workspace);

namespace plain {
decltype(kernels::ldpc_decode) ldpc_decode;
} // namespace plain

} // namespace gr::wlan::kernels
