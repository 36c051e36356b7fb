// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"

namespace gr::wlan {

//! IEEE 802.11be: the EHT MU packet with one user on the whole band.
const format_rules& eht_format();

} // namespace gr::wlan
