// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/transmit_limits.h"

#include <cmath>

namespace gr::wlan {

transmit_limits non_ht_limits(const phy_mode& mode, double frequency)
{
    transmit_limits limits = common_ofdm_limits(mode, frequency);
    limits.evm_counts_pilots = true;
    if (mode.bandwidth <= 40) {
        limits.leakage->value = mode.bandwidth == 20 ? -15 : -20;
    } else {
        limits.leakage->value -= 10 * std::log10(mode.bandwidth / 20.0);
    }
    return limits;
}

} // namespace gr::wlan
