// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"

namespace gr::wlan {

//! IEEE 802.11ax: HE SU, HE ER SU, and HE MU with OFDMA.
const format_rules& he_format();

} // namespace gr::wlan
