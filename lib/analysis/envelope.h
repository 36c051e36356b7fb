// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/packet_cut.h"
#include "analysis/sums.h"

namespace gr::wlan {

//! Adds what needs no demodulation: power, PAPR, CCDF, and the spectrum at a resolution
//! of \p resolution Hz if the packet is long enough for that.
void measure_envelope(const packet_cut& cut, double resolution, packet_sums& sums);

} // namespace gr::wlan
