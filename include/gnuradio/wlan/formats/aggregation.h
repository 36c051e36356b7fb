// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>
#include <gnuradio/wlan/mac/ampdu.h>

namespace gr::wlan {

/*!
 * The limits of the format, where max_size is the longest A-MPDU that one packet of this
 * mode can carry.
 * \throws std::invalid_argument if the mode has no A-MPDUs.
 */
WLAN_API ampdu_limits ampdu_limits_of(const phy_mode& mode);

} // namespace gr::wlan
