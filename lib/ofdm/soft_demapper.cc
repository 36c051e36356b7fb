// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/soft_demapper.h"

#include "base/checks.h"
#include "ofdm/mapper.h"

#include <algorithm>
#include <array>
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

void add_soft_bits(span<const std::complex<float>> points,
                   span<const float> snr,
                   const bit_order& order,
                   int stream,
                   float* soft)
{
    const int n_bpsc = order.n_bpsc;
    constexpr int at_once = 64;
    std::array<float, at_once * 12> sent;
    const std::uint32_t* source = order.streams[stream].data();
    const int n_tones = static_cast<int>(points.size());
    for (int first = 0; first < n_tones; first += at_once) {
        const int count = std::min(at_once, n_tones - first);
        soft_demap(points.subspan(first, count), n_bpsc, 1, sent.data());
        const float* next = sent.data();
        for (int tone = first; tone < first + count; ++tone) {
            for (int bit = 0; bit < n_bpsc; ++bit) {
                soft[*source++] +=
                    *next++ * (order.inverts(tone, bit) ? -snr[tone] : snr[tone]);
            }
        }
    }
}

std::vector<float> soft_demap(span<const std::complex<float>> points,
                              const bit_order& order,
                              float noise_variance)
{
    const std::size_t n_tones = order.n_tones();
    const std::size_t in_symbol = n_tones * order.streams.size();
    if (points.size() % in_symbol != 0) {
        refuse("there are ",
               points.size(),
               " points, but must be whole symbols of ",
               in_symbol);
    }
    std::vector<float> soft(points.size() / in_symbol * order.n_cbps);
    const std::vector<float> snr(n_tones, 1 / noise_variance);
    const std::complex<float>* next = points.data();
    for (int stream = 0; stream < order.n_ss(); ++stream) {
        for (std::size_t first = 0; first < soft.size(); first += order.n_cbps) {
            add_soft_bits({ next, n_tones }, snr, order, stream, &soft[first]);
            next += n_tones;
        }
    }
    return soft;
}

} // namespace gr::wlan
