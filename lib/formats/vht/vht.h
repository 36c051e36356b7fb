// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"

namespace gr::wlan {

//! 802.11ac, for one user: IEEE 802.11-2020 clause 21.
const format_rules& vht_format();

} // namespace gr::wlan
