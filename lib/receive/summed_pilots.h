// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_plan.h"
#include "receive/channel_estimate.h"

namespace gr::wlan {

/*!
 * Takes most of the noise off pilot tones that hold the sum of the streams, which no
 * smoother can do. The data tones on either side predict that sum, and the measurement
 * counts as far as it differs from the prediction by more than its \p noise.
 */
void smooth_summed_pilots(const packet_plan& plan,
                          float noise,
                          channel_estimate& channel);

} // namespace gr::wlan
