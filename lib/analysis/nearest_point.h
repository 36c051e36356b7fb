// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/mapper.h"

#include <gnuradio/gr_complex.h>

#include <algorithm>
#include <cmath>

namespace gr::wlan {

//! Of constellation_for(n_bpsc).
inline gr_complex nearest_point(gr_complex value, int n_bpsc)
{
    if (n_bpsc == 1) {
        return value.real() < 0 ? -1 : 1;
    }
    const float rms = std::sqrt(static_cast<float>(level_power(n_bpsc)));
    const auto most = static_cast<float>((1 << n_bpsc / 2) - 1);
    const auto level = [&](float part) {
        return std::clamp(2 * std::floor(part * rms / 2) + 1, -most, most) / rms;
    };
    return { level(value.real()), level(value.imag()) };
}

} // namespace gr::wlan
