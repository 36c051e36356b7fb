// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/soft_demapper.h"

#include "base/checks.h"
#include "ofdm/mapper.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan {
namespace {

/*!
 * For levels at the odd integers. The first bit is the sign. Folding the axis about zero
 * and centring it leaves the same problem with one bit less.
 */
float* demap_axis(float value, int bits, float scale, float* soft)
{
    for (int half = 1 << (bits - 1); half > 0; half /= 2) {
        const float size = std::abs(value);
        const float nearest =
            std::min(2 * std::floor(size / 2) + 1, static_cast<float>(2 * half - 1));
        // The squared distance from -1, less that from the nearest level.
        *soft++ = std::copysign(scale * (nearest + 1) * (2 * size - nearest + 1), value);
        value = static_cast<float>(half) - size;
    }
    return soft;
}

} // namespace

void soft_demap(span<const std::complex<float>> points,
                int bits,
                float noise_variance,
                float* soft)
{
    const auto power = static_cast<float>(level_power(bits));
    const float rms = std::sqrt(power);
    const float scale = 1 / (power * noise_variance);
    for (const std::complex<float> point : points) {
        soft = demap_axis(point.real() * rms, (bits + 1) / 2, scale, soft);
        if (bits > 1) {
            soft = demap_axis(point.imag() * rms, bits / 2, scale, soft);
        }
    }
}

std::vector<float> soft_demap(span<const std::complex<float>> points,
                              const bit_order& order,
                              float noise_variance)
{
    const std::size_t n_tones = order.streams[0].size() / order.n_bpsc;
    const std::size_t in_symbol = n_tones * order.streams.size();
    if (points.size() % in_symbol != 0) {
        refuse("there are ",
               points.size(),
               " points, but must be whole symbols of ",
               in_symbol);
    }
    std::vector<float> soft(points.size() / in_symbol * order.n_cbps);
    std::vector<float> sent(n_tones * order.n_bpsc);
    const std::complex<float>* next = points.data();
    for (const std::vector<std::uint32_t>& sources : order.streams) {
        for (std::size_t first = 0; first < soft.size(); first += order.n_cbps) {
            soft_demap({ next, n_tones }, order.n_bpsc, noise_variance, sent.data());
            next += n_tones;
            for (std::size_t i = 0; i < sent.size(); ++i) {
                soft[first + sources[i]] += sent[i];
            }
        }
    }
    return soft;
}

} // namespace gr::wlan
