// SPDX-License-Identifier: GPL-3.0-or-later

#include "simulation/channels.h"

#include "formats/packet_plan.h"
#include "formats/single_carrier_format.h"
#include "kernels/channel.h"
#include "kernels/noise.h"
#include "ofdm/soft_demapper.h"

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <cmath>
#include <cstring>

namespace gr::wlan {
namespace {

//! The QAM points of unit power for the \p bits from \p first on.
std::vector<std::complex<float>> gray_points(bit_view bits, std::size_t first, int n_bpsc)
{
    const int axis_bits = n_bpsc / 2;
    const float scale = 1 / std::sqrt(kernels::odd_level_power(axis_bits));
    std::vector<std::complex<float>> points((bits.size - first) / n_bpsc);
    auto* axis = reinterpret_cast<float*>(points.data());
    for (; first < bits.size; first += axis_bits) {
        float level = 0;
        for (int bit = axis_bits - 1, step = 1; bit >= 0; --bit, step *= 2) {
            level =
                (static_cast<float>(step) - level) * (bits[first + bit] ? 1.0F : -1.0F);
        }
        *axis++ = level * scale;
    }
    return points;
}

} // namespace

void add_complex_noise(std::uint64_t key, double power, span<std::complex<float>> samples)
{
    kernels::add_noise(key,
                       std::sqrt(power / 2),
                       reinterpret_cast<float*>(samples.data()),
                       2 * samples.size());
}

bpsk_channel::bpsk_channel(double noise_power) : d_sigma(std::sqrt(8 / noise_power))
{
    const auto mean = static_cast<float>(4 / noise_power);
    for (std::size_t octet = 0; octet < d_means.size(); ++octet) {
        for (int bit = 0; bit < 8; ++bit) {
            d_means[octet][bit] = (octet >> bit & 1) != 0 ? mean : -mean;
        }
    }
}

void bpsk_channel::pass(const std::uint8_t* octets,
                        std::uint64_t key,
                        span<float> soft) const
{
    const std::size_t whole = soft.size() / 8;
    for (std::size_t i = 0; i < whole; ++i) {
        std::memcpy(&soft[8 * i], d_means[octets[i]].data(), 8 * sizeof(float));
    }
    for (std::size_t i = 8 * whole; i < soft.size(); ++i) {
        soft[i] = d_means[octets[whole]][i % 8];
    }
    kernels::add_noise(key, d_sigma, soft.data(), soft.size());
}

constellation_channel::constellation_channel(const phy_mode& mode, double noise_power)
    : d_mode(mode),
      d_order(rules_of(mode.format).ofdm() != nullptr ? layout_of(mode).order : nullptr),

      d_noise_power(noise_power),
      d_binary(noise_power * mode.n_bpsc())
{
}

span<const float>
constellation_channel::pass(bit_view coded, std::uint64_t key, std::size_t n_header)
{
    d_soft.resize(coded.size);
    // With one bit on each axis all bits fare alike, and their order does not matter. Nor
    // does DCM: two copies at half the energy combine to one at the full energy.
    if (d_mode.n_bpsc() <= 2) {
        d_binary.pass(coded.data, key, d_soft);
        return d_soft;
    }
    d_binary.pass(coded.data, ~key, { d_soft.data(), n_header });
    auto points = d_order != nullptr ? ppdu_modulator::points(coded, d_mode)
                                     : gray_points(coded, n_header, d_mode.n_bpsc());
    if (d_order != nullptr && !d_order->inverted.empty()) {
        // DCM: each of the two tones has half of Es.
        add_complex_noise(key, 2 * d_noise_power, points);
        d_soft = soft_demap(points, *d_order, 2 * d_noise_power);
        return d_soft;
    }
    add_complex_noise(key, d_noise_power, points);
    const bool in_order = d_order == nullptr || d_order->in_order;
    d_parsed.resize(in_order ? 0 : coded.size);
    kernels::max_log_ratios(reinterpret_cast<const float*>(points.data()),
                            d_mode.n_bpsc() / 2,
                            d_noise_power,
                            in_order ? &d_soft[n_header] : d_parsed.data(),
                            2 * points.size());
    if (!in_order) {
        restore_order();
    }
    return d_soft;
}

void constellation_channel::restore_order()
{
    const float* ratio = d_parsed.data();
    const std::size_t n_cbps = d_order->n_cbps;
    for (const std::vector<std::uint32_t>& order : d_order->streams) {
        for (std::size_t first = 0; first < d_soft.size(); first += n_cbps) {
            float* symbol = &d_soft[first];
#pragma GCC unroll 8
            for (const std::uint32_t place : order) {
                symbol[place] = *ratio++;
            }
        }
    }
}

} // namespace gr::wlan
