// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/packet_cut.h"
#include "analysis/sums.h"

namespace gr::wlan {

/*!
 * The modulation of an OFDM packet, by the standard's procedure: the channel from the
 * training alone, the pilots' common phase, zero forcing, and the nearest point.
 *
 * \param cut At 1, 2 or 4 times the plan's rate, with an input for each chain.
 * \returns the sums of each user.
 */
std::vector<packet_sums> measure_ofdm(const packet_cut& cut,
                                      int oversample,
                                      const packet_plan& plan,
                                      const received_packet& packet,
                                      const analyzer_options& options);

} // namespace gr::wlan
