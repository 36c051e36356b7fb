// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/transmit_limits.h"

namespace gr::wlan {

transmit_limits ht_limits(const phy_mode& mode, double frequency)
{
    transmit_limits limits = common_ofdm_limits(mode, frequency);
    if (mode.mcs % 8 == 7) {
        limits.evm = { -28, false }; // Editions after 2009 are said to allow -27 dB.
    }
    limits.leakage->value = mode.bandwidth == 20 ? -15 : -20;
    if (frequency == 0 || is_2g4(frequency)) {
        limits.mask->corners.back().second = -45;
    }
    limits.mask->confirmed = is_2g4(frequency);
    return limits;
}

} // namespace gr::wlan
