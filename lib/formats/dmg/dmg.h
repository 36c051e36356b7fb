// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"

namespace gr::wlan {

//! 802.11ad control and single-carrier packets: IEEE 802.11-2020 clause 20.
const format_rules& dmg_format();

//! 802.11ay: single-carrier packets on one channel and one stream.
const format_rules& edmg_format();

} // namespace gr::wlan
