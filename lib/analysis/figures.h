// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/sums.h"
#include "base/decibels.h"
#include "formats/transmit_limits.h"

#include <gnuradio/wlan/analysis/transmitter_analyzer.h>

namespace gr::wlan {

//! An amplitude ratio in dB.
inline double level_of_root(double root) { return in_decibels(root * root); }

//! Where a kind of packet lies in the recording, and what it must meet.
struct test_conditions {
    transmit_limits limits; //!< With the mask on the channel's own clock.
    double sample_rate = 0;
    double offset = 0;    //!< Hz from the recording's centre to the packets'.
    double frequency = 0; //!< Of their carrier, or 0.
    bool standard_evm = true;
};

//! Sets the single figures, in the units that are reported.
void set_figures(const figure_sums& sums, transmitter_figures& figures);

//! The figures and traces, without tests.
transmitter_figures figures_of(const packet_sums& sums,
                               const test_conditions& conditions);

//! Adds the tests, and the mask's margin.
void judge(const figure_sums& sums,
           const test_conditions& conditions,
           transmitter_figures& figures);

} // namespace gr::wlan
