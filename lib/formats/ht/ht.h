// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"

namespace gr::wlan {

//! 802.11n, HT-mixed: IEEE 802.11-2020 clause 19.
const format_rules& ht_format();

} // namespace gr::wlan
