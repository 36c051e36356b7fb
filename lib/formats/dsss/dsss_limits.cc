// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/transmit_limits.h"

#include <cmath>

namespace gr::wlan {

transmit_limits dsss_limits()
{
    transmit_limits limits;
    limits.peak_evm = { 20 * std::log10(0.35), false };
    // 15 dB below the spectrum's peak. The standard's test signal is unscrambled DQPSK,
    // whose strongest line lies 9 dB below its power.
    limits.leakage = { -24, false };
    limits.carrier_ppm = limits.clock_ppm = { 25, false };
    limits.ramp_us = { 2, true };
    // The last corner says how far a recording must reach.
    limits.mask = {
        { { 11e6, 0 }, { 11e6, -30 }, { 22e6, -30 }, { 22e6, -50 }, { 30e6, -50 } }, true
    };
    return limits;
}

} // namespace gr::wlan
