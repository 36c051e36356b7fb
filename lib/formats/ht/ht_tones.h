// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_plan.h"

/*! \file
 * The tones, training and pilots of HT: IEEE 802.11-2020 19.3.9.4 and 19.3.11.10.
 */

namespace gr::wlan {

const tone_plan& ht_tones(int bandwidth);

const spectrum& ht_ltf_sequence(int bandwidth);

pilot_rule ht_pilots(int bandwidth, int n_sts);

} // namespace gr::wlan
