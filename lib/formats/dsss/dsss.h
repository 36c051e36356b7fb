// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"

namespace gr::wlan {

//! 802.11b: DSSS at 1 and 2 Mb/s, and CCK at 5.5 and 11 Mb/s. IEEE 802.11-2020 clauses 15
//! and 16.
const format_rules& dsss_format();

} // namespace gr::wlan
