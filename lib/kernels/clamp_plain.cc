// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/clamp.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::kernels::plain {

std::size_t
scale_and_clamp(const float* in, float gain, float limit, float* out, std::size_t count)
{
    std::size_t limited = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const float value = in[i] * gain;
        limited += std::abs(value) > limit ? 1 : 0;
        out[i] = std::clamp(value, -limit, limit);
    }
    return limited;
}

} // namespace gr::wlan::kernels::plain
