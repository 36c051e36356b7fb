// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

#include <cstdint>
#include <vector>

namespace gr::wlan {

/*!
 * The stream parser and, with BCC, the interleaver, as one table for a spatial stream.
 *
 * Entry t N_BPSC + b says which of a symbol's N_CBPS coded bits becomes bit b of data
 * tone t. L-SIG and HT-SIG have the order of non-HT rate 0.
 */
const std::vector<std::uint16_t>& bit_order(const phy_mode& mode, int stream);

} // namespace gr::wlan
