// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/chip_plan.h"
#include "formats/dmg/dmg_layout.h"
#include "formats/transmit_limits.h"

/*! \file
 * What a 60 GHz transmitter must meet, and how it is measured.
 */

namespace gr::wlan::dmg {

transmit_limits dmg_limits(const phy_mode& mode);

chip_plan chip_plan_of(const ppdu& part);

} // namespace gr::wlan::dmg
