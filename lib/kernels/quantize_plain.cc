// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/quantize.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::kernels::plain {

void quantize(
    const float* in, float gain, float limit, std::int8_t* out, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        const float value =
            std::isnan(in[i]) ? 0 : std::clamp(in[i] * gain, -limit, limit);
        out[i] = static_cast<std::int8_t>(std::rint(value));
    }
}

void scale_down(
    const std::int8_t* in, int sixteenths, int limit, std::int8_t* out, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        const int size = std::min((std::abs(in[i]) * sixteenths + 8) / 16, limit);
        out[i] = static_cast<std::int8_t>(in[i] < 0 ? -size : size);
    }
}

int key_of_rank(const std::int16_t* keys, int rank)
{
    std::int16_t sorted[ranked_keys];
    std::copy_n(keys, ranked_keys, sorted);
    std::nth_element(sorted, sorted + rank, sorted + ranked_keys);
    return sorted[rank] >> ignored_key_bits << ignored_key_bits;
}

} // namespace gr::wlan::kernels::plain
