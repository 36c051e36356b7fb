// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bcc.h>
#include <gnuradio/wlan/coding/soft_bits.h>

namespace gr::wlan {

//! What is known of the encoder's state after the last bit.
enum class bcc_ending {
    tail, //!< The last six bits are zero.
    open  //!< Nothing.
};

/*!
 * The soft-decision inverse of bcc_encode(). It keeps its buffers, so use one object for
 * each thread.
 */
class WLAN_API viterbi_decoder
{
public:
    //! A bit takes 13 octets of working memory.
    static constexpr std::size_t max_bits = std::size_t{ 1 } << 26;

    /*!
     * Decodes \p n_bits bits, the tail included, from the first
     * bcc_coded_size(n_bits, rate) soft values. Any further values are ignored.
     */
    void decode(span<const float> soft,
                code_rate rate,
                std::size_t n_bits,
                packed_bits& bits,
                bcc_ending ending = bcc_ending::tail);
    void decode(span<const std::int8_t> soft,
                code_rate rate,
                std::size_t n_bits,
                packed_bits& bits,
                bcc_ending ending = bcc_ending::tail);

private:
    std::vector<std::int8_t> d_quantized;
    std::vector<std::uint8_t> d_origins;
};

} // namespace gr::wlan
