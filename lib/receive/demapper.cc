// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/demapper.h"

#include "kernels/demodulate.h"
#include "ofdm/bit_order.h"
#include "ofdm/tones.h"

#include <gnuradio/wlan/coding/soft_bits.h>

#include <algorithm>

namespace gr::wlan {

void demapper::prepare_sources()
{
    const int n_bpsc = d_mode.n_bpsc();
    const int half = d_mode.parser_bits();
    const std::uint16_t* order = bit_order(d_mode, 0).data();
    d_sources.resize(d_mode.n_cbps());
    for (const int tone : data_plan(d_mode).data) {
        for (int bit = 0; bit < n_bpsc; ++bit) {
            const int axis = bit < half ? 0 : 1;
            d_sources[*order++] = 2 * d_size * (bit - axis * half) + 2 * tone + axis;
        }
    }
}

void demapper::prepare(const phy_mode& mode, const channel_estimate& channel)
{
    const tone_plan& plan = data_plan(mode);
    if (d_sources.empty() || mode != d_mode) {
        d_mode = mode;
        d_size = plan.size;
        prepare_sources();
    }
    d_branches = channel.branches;
    d_n_sym = 0;
    d_errors.fill(0);

    constexpr float powers[] = {
        1, 2, 10, 42
    }; // Of points on odd levels, by N_BPSC / 2.
    const float power = powers[mode.n_bpsc() / 2];
    d_unit = std::sqrt(power);

    // A tone with this gain makes next to no errors. Weighing it higher still would only
    // leave the faded tones too few of the eight bits.
    const float ample = 3 * power * channel.noise;
    std::array<float, 128> gains{};
    float mean_gain = 1e-20F;
    for (const int tone : plan.data) {
        for (const int first : d_branches) {
            for (int stream = 0; stream < mode.n_sts(); ++stream) {
                gains[tone] += std::norm(channel.response[stream][first + tone]);
            }
        }
        mean_gain += std::min(gains[tone], ample) / static_cast<float>(plan.data.size());
    }
    // Most of the bits of any constellation lie one level from their boundary.
    const float scale = nominal_soft_magnitude / mean_gain;
    d_direct.fill(0);
    d_crossed.fill(0);
    for (const int tone : plan.data) {
        d_weights[2 * tone] = d_weights[2 * tone + 1] =
            std::min(gains[tone], ample) * scale;
        const float inverse = d_unit / std::max(gains[tone], 1e-3F * channel.noise);
        for (const int first : d_branches) {
            const int i = first + tone;
            d_direct[i] = std::conj(channel.response[0][i]) * inverse;
            d_crossed[i] = std::conj(channel.response[1][i]) * inverse;
        }
    }
}

void demapper::demap(const symbol& own,
                     const symbol& partner,
                     bool is_second,
                     std::int8_t* soft)
{
    const auto equalise =
        [&](const symbol& from, const tone_row& by, int first, auto& to) {
            kernels::multiply_scaled(
                from.tones + first, &by[first], from.turn, to.data(), d_size);
        };
    equalise(own, d_direct, d_branches[0], d_points);
    for (const int first : span<const int>(d_branches).subspan(1)) {
        equalise(own, d_direct, first, d_part);
        for (int i = 0; i < d_size; ++i) {
            d_points[i] += d_part[i];
        }
    }
    if (d_mode.stbc > 0) {
        // The pair is h0 a - h1 conj(b), and then h0 b + h1 conj(a).
        const symbol other{ partner.tones, is_second ? -partner.turn : partner.turn };
        equalise(other, d_crossed, d_branches[0], d_part);
        for (int i = 0; i < d_size; ++i) {
            d_points[i] += std::conj(d_part[i]);
        }
    }
    kernels::demap(d_points.data(),
                   d_weights.data(),
                   d_mode.n_bpsc(),
                   d_planes.data(),
                   d_errors.data(),
                   d_size);
    ++d_n_sym;

    const std::int8_t* planes = d_planes.data();
#pragma GCC unroll 4
    for (const std::uint16_t source : d_sources) {
        *soft++ = planes[source];
    }
}

void demapper::append_points(std::vector<gr_complex>& points) const
{
    for (const int tone : data_plan(d_mode).data) {
        points.push_back(d_points[tone] / d_unit);
    }
}

double demapper::error_power() const
{
    double sum = 0;
    for (const int tone : data_plan(d_mode).data) {
        sum += d_errors[2 * tone] + d_errors[2 * tone + 1];
    }
    return sum / (d_unit * d_unit) / (d_n_sym * d_mode.n_sd());
}

} // namespace gr::wlan
