// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/viterbi_decoder.h>

namespace gr::wlan {

//! The inverse of bcc_ppdu_encoder. Use one object for each thread.
class WLAN_API bcc_ppdu_decoder
{
public:
    //! Decodes the first \p n_bits of a data field, which end with the encoders' tails.
    void decode(span<const std::int8_t> soft,
                const bcc_encoders& encoders,
                std::size_t n_bits,
                packed_bits& scrambled);

private:
    viterbi_decoder d_viterbi;
    std::vector<std::int8_t> d_sorted; //!< The soft values, encoder after encoder.
    std::vector<packed_bits> d_parts;
};

} // namespace gr::wlan
