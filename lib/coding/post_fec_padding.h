// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/data_field.h>

#include <algorithm>

/*! \file
 * Between the encoder's N_avbits and the N_SYM N_CBPS bits of the symbols.
 */

namespace gr::wlan {

//! How many of the bits of \p symbol, from its first, come from the encoder.
inline int code_bits_in(int symbol, const data_sizes& sizes)
{
    const post_fec_padding& padding = sizes.post_fec;
    const bool is_last = symbol >= sizes.n_sym - padding.n_symbols && padding.n_bits > 0;
    return sizes.n_cbps - (is_last ? padding.n_bits : padding.odd_bit ? 1 : 0);
}

//! Pads the encoder's output for the packet whose scrambler had this \p seed.
void add_post_fec_padding(const data_sizes& sizes, int seed, packed_bits& coded);

//! The encoder's bits among those of the first symbols. They may lie in \p buffer.
template <typename Soft>
span<const Soft> without_post_fec_padding(span<const Soft> soft,
                                          const data_sizes& sizes,
                                          std::vector<Soft>& buffer)
{
    if (!sizes.post_fec.any()) {
        return soft;
    }
    if (sizes.post_fec.n_symbols == 1 && !sizes.post_fec.odd_bit) {
        return soft.first(std::min<std::size_t>(soft.size(), sizes.n_avbits()));
    }
    buffer.clear();
    for (int symbol = 0; symbol < static_cast<int>(soft.size()) / sizes.n_cbps;
         ++symbol) {
        const Soft* first = &soft[symbol * sizes.n_cbps];
        buffer.insert(buffer.end(), first, first + code_bits_in(symbol, sizes));
    }
    return buffer;
}

} // namespace gr::wlan
