// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/radiotap_entries.h"

#include <gnuradio/wlan/formats/mode.h>

#include <optional>

namespace gr::wlan {

//! The U-SIG and EHT TLVs.
radiotap_entries eht_to_radiotap(const phy_mode& mode);

std::optional<phy_mode> eht_from_radiotap(const radiotap_entries& entries);

} // namespace gr::wlan
