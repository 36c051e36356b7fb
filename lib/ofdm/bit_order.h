// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::wlan {

//! The sizes that decide which coded bit goes where.
struct bit_order_rule {
    int n_sd = 0;
    int n_bpsc = 0;
    int n_ss = 1;
    int n_col = 0; //!< Of the BCC interleaver; 0 for none.
    int n_rot = 0;
};

//! The stream parser and the interleaver, as one table for each spatial stream.
struct bit_order {
    int n_bpsc = 0;
    int n_cbps = 0;
    bool in_order = false; //!< One stream, whose table counts up from 0.
    //! Entry t N_BPSC + b says which of a symbol's N_CBPS coded bits becomes bit b of
    //! data tone t.
    std::vector<std::vector<std::uint32_t>> streams;

    int n_ss() const { return static_cast<int>(streams.size()); }
};

const bit_order& bit_order_for(const bit_order_rule& rule);

} // namespace gr::wlan
