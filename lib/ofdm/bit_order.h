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
    int n_segments = 1; //!< That share the n_sd tones. Each is interleaved by itself.
    int n_es = 1;       //!< The segment parser deals s N_ES bits at a time.
    int d_tm = 1;       //!< The LDPC tone mapper's distance; 1 for none.
    bool dcm = false;   //!< Each segment has its points twice, on twice the n_sd tones.
};

//! The stream parser, segment parser, interleaver and LDPC tone mapper, as one table for
//! each spatial stream.
struct bit_order {
    int n_bpsc = 0;
    int n_cbps = 0;
    bool in_order = false; //!< One stream, whose table counts up from 0.
    //! Entry t N_BPSC + b says which of a symbol's N_CBPS coded bits becomes bit b of
    //! data tone t.
    std::vector<std::vector<std::uint32_t>> streams;
    //! If there is one stream and whole points are only moved: the data tone of each.
    std::vector<int> point_tones = {};

    //! With DCM, where each bit has two entries: which bits of each data tone are
    //! inverted.
    std::vector<std::uint8_t> inverted = {};

    int n_tones() const { return static_cast<int>(streams[0].size()) / n_bpsc; }
    bool inverts(int tone, int bit) const
    {
        return !inverted.empty() && (inverted[tone] >> bit & 1) != 0;
    }
    int n_ss() const { return static_cast<int>(streams.size()); }
};

const bit_order& bit_order_for(const bit_order_rule& rule);

} // namespace gr::wlan
