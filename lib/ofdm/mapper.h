// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/tones.h"

#include <gnuradio/wlan/coding/bits.h>

namespace gr::wlan {

//! Points of unit mean power, indexed by their bits with the first in the lowest place.
using constellation = std::array<std::complex<float>, 64>;

//! BPSK, QPSK, 16-QAM or 64-QAM, for an \p n_bpsc of 1, 2, 4 or 6.
const constellation& constellation_for(int n_bpsc);

//! Turns the coded bits of one spatial stream into the data tones of its symbols.
class stream_mapper
{
public:
    stream_mapper(bit_view coded, const phy_mode& mode, int stream);

    //! Sets the data tones of a spectrum to those of symbol \p symbol.
    void map(int symbol, const constellation& points, std::complex<float>* tones);

private:
    template <int Bits>
    void map_in_order(int symbol,
                      const constellation& points,
                      std::complex<float>* tones) const;
    template <int Bits>
    void reorder_group();

    bit_view d_coded;
    int d_n_bpsc;
    int d_n_cbps;
    bool d_in_order; //!< Neither parsed nor interleaved.
    span<const int> d_tones;
    const std::uint16_t* d_order;
    // Other orders are worked out for eight symbols at once, each in its own octet.
    int d_group = -1;
    std::uint64_t d_indices[108]; //!< Of the points, by data tone.
};

} // namespace gr::wlan
