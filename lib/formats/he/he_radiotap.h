// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/radiotap_entries.h"

#include <gnuradio/wlan/formats/mode.h>

#include <optional>

namespace gr::wlan {

//! The HE field, and for a user of an OFDMA packet the HE-MU field.
radiotap_entries he_to_radiotap(const phy_mode& mode);

std::optional<phy_mode> he_from_radiotap(const radiotap_entries& entries);

//! Sets a mode's LTF size and guard from their codes in radiotap, where they are known.
void set_ltf_and_guard(phy_mode& mode, int ltf_code, std::optional<int> guard_code);

} // namespace gr::wlan
