// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/packet_cut.h"
#include "analysis/sums.h"

namespace gr::wlan {

//! Adds what needs no demodulation: power, PAPR, CCDF, and the spectrum at a resolution
//! of \p resolution Hz if the packet is long enough for that.
void measure_envelope(const packet_cut& cut, double resolution, packet_sums& sums);

//! Adds the times between 10% and 90% of the power, at each end that has silence beside
//! it.
void measure_ramps(const packet_cut& cut, figure_sums& sums);

} // namespace gr::wlan
