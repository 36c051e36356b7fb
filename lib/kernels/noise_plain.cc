// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/noise.h"

#include <cmath>
#include <cstring>

namespace gr::wlan::kernels::plain {
namespace {

std::uint32_t next_xoshiro(noise_generators& generators, std::size_t lane)
{
    const auto rotated = [](std::uint32_t x, int by) { return x << by | x >> (32 - by); };
    auto& [a, b, c, d] = generators.state;
    const std::uint32_t result = rotated(a[lane] + d[lane], 7) + a[lane];
    const std::uint32_t shifted = b[lane] << 9;
    c[lane] ^= a[lane];
    d[lane] ^= b[lane];
    b[lane] ^= c[lane];
    a[lane] ^= d[lane];
    c[lane] ^= shifted;
    d[lane] = rotated(d[lane], 11);
    return result;
}

float even_series(const float (&terms)[4], float x)
{
    const float square = x * x;
    return ((terms[0] * square + terms[1]) * square + terms[2]) * square + terms[3];
}

//! -ln(u), for u uniform between 0 and 1.
float exponential_variate(std::uint32_t random)
{
    auto value = static_cast<float>(static_cast<std::int32_t>(random >> 1 | 1));
    std::int32_t bits = 0;
    std::memcpy(&bits, &value, sizeof(bits));
    bits -= box_muller::lowest_mantissa;
    const auto halvings = static_cast<float>(31 - (bits >> 23));
    bits = (bits & 0x7fffff) + box_muller::lowest_mantissa;
    std::memcpy(&value, &bits, sizeof(bits));
    const float x = (value - 1) / (value + 1);
    return halvings * box_muller::ln_2 - x * even_series(box_muller::atanh_series, x);
}

} // namespace

void add_noise_blocks(noise_generators& generators,
                      float sigma,
                      float* values,
                      std::size_t blocks)
{
    constexpr std::size_t lanes = noise_generators::lanes;
    for (std::size_t block = 0; block < blocks; ++block, values += 2 * lanes) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const float radius =
                sigma * std::sqrt(exponential_variate(next_xoshiro(generators, lane)));
            // Two bits choose the quadrant, and the others the angle from its diagonal.
            const std::uint32_t turn = next_xoshiro(generators, lane);
            const float angle = static_cast<float>(static_cast<std::int32_t>(turn << 2)) *
                                box_muller::angle_unit;
            const float sine = angle * even_series(box_muller::sine_series, angle);
            const float cosine = even_series(box_muller::cosine_series, angle);
            values[lane] += (turn >> 31 ? -radius : radius) * (cosine - sine);
            values[lanes + lane] += (turn >> 30 & 1 ? -radius : radius) * (cosine + sine);
        }
    }
}

} // namespace gr::wlan::kernels::plain
