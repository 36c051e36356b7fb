// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/symbol_layout.h"

#include <gnuradio/wlan/coding/bits.h>

namespace gr::wlan {

//! Points of unit mean power, indexed by their bits with the first in the lowest place.
using constellation = std::vector<std::complex<float>>;

//! BPSK, or square QAM with an even \p n_bpsc of up to 12.
const constellation& constellation_for(int n_bpsc);

//! The mean power of that constellation when its I and Q are odd whole numbers.
constexpr int level_power(int n_bpsc)
{
    return n_bpsc == 1 ? 1 : 2 * ((1 << n_bpsc) - 1) / 3;
}

//! Turns coded bits into the data tones of one space-time stream.
class stream_mapper
{
public:
    stream_mapper(bit_view coded, const symbol_layout& layout, int sts);

    //! Sets the data tones of a spectrum to those of symbol \p symbol.
    void map(int symbol, std::complex<float>* tones);

private:
    template <int Bits>
    void map_in_order(int symbol, std::complex<float>* tones);
    template <int Bits>
    void map_reordered(int symbol, std::complex<float>* tones);
    template <int Bits>
    void reorder_group();

    bit_view d_coded;
    int d_n_cbps;
    bool d_twin;
    span<const int> d_tones;
    span<const int> d_point_tones; //!< Those by point, which the tone mapper moves.
    const std::uint32_t* d_order;
    span<const std::uint8_t> d_inverted;
    const std::complex<float>* d_points;
    void (stream_mapper::*d_map)(int, std::complex<float>*);
    // Other orders are worked out for several symbols at once, each in its own lane.
    int d_group = -1;
    std::vector<std::uint64_t>
        d_words; //!< The points' indices by data tone, then scratch.
};

} // namespace gr::wlan
