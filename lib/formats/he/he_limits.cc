// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_user.h"
#include "formats/transmit_limits.h"

#include <algorithm>

namespace gr::wlan {
namespace {

std::optional<flatness_limits> fine_tone_flatness(int bandwidth)
{
    switch (bandwidth) {
    case 20:
        return flatness_limits{ { { 2, 84 } }, true };
    case 40:
        return flatness_limits{ { { 3, 168 } }, true };
    case 80:
        return flatness_limits{ { { 3, 344 } }, true };
    case 160:
        return flatness_limits{ { { 166, 509 }, { 515, 696 } }, false };
    default:
        return std::nullopt;
    }
}

} // namespace

transmit_limits he_limits(const phy_mode& mode, double frequency)
{
    transmit_limits limits = common_ofdm_limits(mode, frequency);
    if (mode.dcm || mode.mcs == eht_dcm_mcs) {
        // With DCM, the EVM limit is that of the MCS with the same data rate.
        limits.evm = { mode.mcs == 4 ? -13.0 : mode.mcs == 3 ? -10.0 : -5.0, false };
    }
    limits.leakage = { -32, false };
    limits.flatness = fine_tone_flatness(mode.bandwidth);
    if (limits.flatness && (mode.format == ppdu_format::eht || mode.ru_size != 0 ||
                            mode.extended_range == 106)) {
        limits.flatness->confirmed = false;
    }
    const double edge = 0.5e6 * mode.bandwidth;
    limits.mask->corners[0].first = std::max(edge - 0.5e6, 9.75e6);
    limits.mask->corners[1].first = edge + 0.5e6;
    limits.mask->confirmed = false;
    return limits;
}

} // namespace gr::wlan
