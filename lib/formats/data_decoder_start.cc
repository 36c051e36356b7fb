// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/data_decoder.h>

#include "coding/post_fec_padding.h"

#include <algorithm>

namespace gr::wlan {

const decoded_data& data_decoder::decode_start(span<const std::int8_t> soft,
                                               const data_sizes& sizes,
                                               bool may_give_up)
{
    std::vector<std::int8_t> buffer;
    soft = without_post_fec_padding(soft, sizes, buffer);
    if (sizes.coding == fec_coding::ldpc) {
        d_ldpc.decode_start(
            soft, sizes.ldpc, may_give_up, d_scrambled, d_result.codewords);
    } else {
        // Each encoder is in state zero after its tail, so later bits have nothing to
        // add.
        const code_rate rate = sizes.encoders.rate;
        const std::size_t n_bits =
            std::min<std::size_t>(sizes.tail_start + sizes.bcc.n_tail,
                                  soft.size() * rate.numerator / rate.denominator);
        d_bcc.decode(soft, sizes.encoders, n_bits, d_scrambled);
        d_result.codewords.clear();
    }
    d_scrambled.resize(std::max<std::size_t>(d_scrambled.size, service_bits));
    data_sizes found = sizes;
    found.psdu_length =
        std::min<std::size_t>(sizes.psdu_length, (d_scrambled.size - service_bits) / 8);
    descramble(found);
    d_result.ok = d_result.ok && found.psdu_length == sizes.psdu_length;
    return d_result;
}

} // namespace gr::wlan
