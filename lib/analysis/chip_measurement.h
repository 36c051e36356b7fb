// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/packet_cut.h"
#include "analysis/sums.h"
#include "formats/chip_plan.h"

namespace gr::wlan {

/*!
 * The modulation of a single-carrier packet at its strongest input: the distance of the
 * data's chips from the nearest points, without the errors of frequency, clock and DC.
 * \param cfo The receiver's estimate, in Hz.
 */
packet_sums measure_chips(const packet_cut& cut,
                          const chip_plan& plan,
                          double clock_scale,
                          double cfo,
                          bool with_ramps,
                          const analyzer_options& options);

} // namespace gr::wlan
