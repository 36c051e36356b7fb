// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/tone_plan.h"

#include <gnuradio/gr_complex.h>

/*! \file
 * The training sequences of HE and EHT over the whole band, on tones 78.125 kHz apart.
 */

namespace gr::wlan {

//! Every 16th tone, of magnitude 1.
const spectrum& he_stf_sequence(int bandwidth);

//! \param size 1, 2 or 4, for every fourth tone, every second, or all.
const spectrum& he_ltf_sequence(int bandwidth, int size);

} // namespace gr::wlan
