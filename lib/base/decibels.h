// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::wlan {

//! Of a power, or a ratio of powers. It is finite even for 0.
inline double in_decibels(double power)
{
    return 10 * std::log10(std::max(power, 1e-100));
}

} // namespace gr::wlan
