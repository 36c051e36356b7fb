// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"

/*! \file
 * Radiotap's VHT field.
 */

namespace gr::wlan {

radiotap_entries vht_to_radiotap(const phy_mode& mode);

//! Of a packet for several users, it gives a mode for the first user alone.
std::optional<phy_mode> vht_from_radiotap(const radiotap_entries& entries);

} // namespace gr::wlan
