// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_plan.h"

#include <gnuradio/wlan/analysis/transmitter_analyzer.h>

namespace gr::wlan {

//! The samples of one packet and some to each side, at a mean power of 1.
struct packet_cut {
    std::vector<std::vector<gr_complex>> inputs;
    double rate = 0;  //!< Samples a second.
    double start = 0; //!< Where the packet begins.
    int length = 0;   //!< Of the packet.
    double power = 1; //!< Before scaling.
    //! The usable margins before and after the packet, in seconds.
    double before = 0, after = 0;

    int n_inputs() const { return static_cast<int>(inputs.size()); }
    int size() const { return static_cast<int>(inputs[0].size()); }

    //! Within the packet, after scaling.
    double power_of(int input) const;
    int strongest_input() const;
};

/*!
 * The cut at \p rate_out, with \p offset Hz moved to the centre. Unlike the receiver's,
 * the filter leaves the channel's edges alone, where its ringing would add to the EVM.
 * \param width What must pass unharmed, in Hz.
 */
packet_cut
interpolated(const packet_cut& cut, double rate_out, double offset, double width);

/*!
 * The plan that the headers of an OFDM packet announce, or null if they cannot be read.
 * It can differ from the one that we would send in the same mode.
 */
std::shared_ptr<const packet_plan>
read_plan(const packet_cut& cut, int bandwidth, const stream_rates& rates);

} // namespace gr::wlan
