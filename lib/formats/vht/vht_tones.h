// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"
#include "ofdm/symbol_layout.h"

/*! \file
 * The tones, training, pilots and bit order of VHT: IEEE 802.11-2020 21.3.8.3.5 and
 * 21.3.10.
 */

namespace gr::wlan {

const tone_plan& vht_tones(int bandwidth);

const spectrum& vht_ltf_sequence(int bandwidth);

//! The layout of the data field, without STBC.
symbol_layout vht_layout(int bandwidth, const mode_rates& rates, fec_coding coding);

} // namespace gr::wlan
