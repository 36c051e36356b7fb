// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/ldpc_schedule.h"

#include <gnuradio/wlan/ldpc_status.h>

#include <functional>

namespace gr::wlan::kernels {

//! Words for the layered min-sum decoder, and where their results go.
struct ldpc_batch {
    const std::int8_t* soft; //!< n for each word.
    std::uint8_t* bits;      //!< k unpacked bits for each word.
    ldpc_status* status;
    std::size_t count;
    int max_iterations;

    // Words that come as floats are converted one by one, while those after them are
    // fetched into the cache. `soft` is then unused.
    const float* floats = nullptr;
    std::function<const std::int8_t*(const float* word)> convert = {};

    const std::int8_t* word(std::size_t index, std::size_t n) const
    {
        return floats != nullptr ? convert(floats + index * n) : soft + index * n;
    }
};

//! A workspace holds two words, each of beliefs and then messages, and what they share.
struct ldpc_workspace_layout {
    explicit ldpc_workspace_layout(const ldpc_schedule& code)
        : messages(code.buffers * code.buffer_size),
          word(messages + code.edges.size() * code.padded_z),
          zeros(2 * word),
          size(zeros + code.highest_degree * code.padded_z)
    {
    }

    std::size_t messages;
    std::size_t word;  //!< The size of one.
    std::size_t zeros; //!< Stand for a layer's messages before the first ones.
    std::size_t size;
};

//! \param workspace Aligned for vectors. It starts as zeros, and is left alone between
//! calls.
void ldpc_decode(const ldpc_schedule& code,
                 const ldpc_batch& batch,
                 std::int8_t* workspace);

namespace plain {
decltype(kernels::ldpc_decode) ldpc_decode;

//! Decodes one word as ldpc_decode() does, and leaves its n beliefs in place of \p soft.
ldpc_status
ldpc_update_beliefs(const ldpc_schedule& code, std::int8_t* soft, int max_iterations);
} // namespace plain

} // namespace gr::wlan::kernels
