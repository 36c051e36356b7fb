// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>

#include <vector>

/*! \file
 * A single-carrier packet as the analyser walks it.
 */

namespace gr::wlan {

//! Chips from one constellation: that of constellation_for(), times `turn`.
struct chip_run {
    int count = 0;
    int n_bpsc = 1;
    gr_complex turn = 1;
    bool is_data = false;
};

struct chip_plan {
    double rate = 0;       //!< Chips a second.
    double first_chip = 0; //!< From the packet's start to that chip's centre, in chips.
    bool rotates = false;  //!< Whether chip k is also multiplied by j^k.
    std::vector<chip_run> runs;

    //! The first chips. Each word of them may have been sent with either sign.
    std::vector<gr_complex> training;
    int word_size = 0;

    // How the standard's instrument receives them:
    double (*matched_pulse)(double chips) = nullptr; //!< Null for no filter.
    int equalizer_reach = 0; //!< The taps to each side, which are set on the training.
};

} // namespace gr::wlan
