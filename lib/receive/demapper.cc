// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/demapper.h"

#include "kernels/demodulate.h"
#include "ofdm/mapper.h"

#include <gnuradio/wlan/coding/soft_bits.h>

#include <algorithm>
#include <cstring>

namespace gr::wlan {
namespace {

//! A tone with this SNR makes next to no errors. Weighing it higher still would only
//! leave the faded tones too few of the eight bits.
float ample_snr(const symbol_layout& layout)
{
    return 3.0F * static_cast<float>(level_power(layout.order->n_bpsc));
}

//! The first of each \p count \p sources, if all of them are the bits of one I or Q in
//! turn. Otherwise none.
std::vector<std::uint32_t> whole_axes(const std::vector<std::uint32_t>& sources,
                                      std::size_t count,
                                      std::size_t n_axes)
{
    std::vector<std::uint32_t> axes;
    for (std::size_t i = 0; i < sources.size(); ++i) {
        if (i % count == 0) {
            axes.push_back(sources[i]);
        }
        if (axes.back() >= n_axes || sources[i] != axes.back() + i % count * n_axes) {
            return {};
        }
    }
    return axes;
}

} // namespace

float stream_demapper::unit(const symbol_layout& layout)
{
    return std::sqrt(static_cast<float>(level_power(layout.order->n_bpsc)));
}

void stream_demapper::prepare_sources()
{
    const int n_bpsc = d_layout.order->n_bpsc;
    const int half = (n_bpsc + 1) / 2;
    d_n_points = d_layout.n_ss() * d_layout.tones->size;
    d_planes.resize(2 * d_n_points * half);
    d_weights.assign(2 * d_n_points, 0);
    d_sources.resize(d_layout.order->n_cbps);
    const bit_order& order = *d_layout.order;
    d_twins.resize(order.inverted.empty() ? 0 : order.n_cbps);
    std::vector<bool> placed(order.n_cbps);
    for (int stream = 0; stream < d_layout.n_ss(); ++stream) {
        const std::uint32_t* next = order.streams[stream].data();
        for (int index = 0; index < order.n_tones(); ++index) {
            const int point = stream * d_layout.tones->size + d_layout.tones->data[index];
            for (int bit = 0; bit < n_bpsc; ++bit, ++next) {
                const int axis = bit < half ? 0 : 1;
                const int source =
                    2 * d_n_points * (bit - axis * half) + 2 * point + axis;
                if (placed[*next]) {
                    d_twins[*next] = { source, order.inverts(index, bit) ? -1 : 1 };
                } else {
                    d_sources[*next] = source;
                    placed[*next] = true;
                }
            }
        }
    }
    d_axes.clear();
    if (half > 1 && d_twins.empty()) {
        d_axes = whole_axes(d_sources, half, 2 * d_n_points);
        d_words.resize(2 * d_n_points * sizeof(std::uint64_t));
    }
}

template <int Bits, typename Word>
void stream_demapper::move_axes(std::int8_t* soft)
{
    const int n_axes = 2 * d_n_points;
    const auto* __restrict planes =
        reinterpret_cast<const std::uint8_t*>(d_planes.data());
    std::uint8_t* __restrict words = d_words.data();
    for (int i = 0; i < n_axes; ++i) {
        Word word = 0;
        for (int bit = 0; bit < Bits; ++bit) {
            word |= Word{ planes[bit * n_axes + i] } << 8 * bit;
        }
        std::memcpy(&words[i * sizeof word], &word, sizeof word);
    }
    // The next move overwrites what a word has to spare.
#pragma GCC unroll 4
    for (const std::uint32_t axis :
         span<const std::uint32_t>(d_axes).first(d_axes.size() - 1)) {
        std::memcpy(soft, &words[axis * sizeof(Word)], sizeof(Word));
        soft += Bits;
    }
    std::memcpy(soft, &words[d_axes.back() * sizeof(Word)], Bits);
}

void stream_demapper::prepare(const symbol_layout& layout, span<const float> snr)
{
    const bool same = layout.tones == d_layout.tones && layout.order == d_layout.order;
    d_layout = layout;
    if (!same) {
        prepare_sources();
    }
    d_n_sym = 0;
    d_errors.assign(2 * d_n_points, 0);
    const float ample = ample_snr(layout);
    const std::vector<int>& tones = d_layout.tones->data;
    float sum = 1e-12F;
    for (int first = 0; first < d_n_points; first += d_layout.tones->size) {
        for (const int tone : tones) {
            sum += std::min(snr[first + tone], ample);
        }
    }
    // Most of the bits of any constellation lie one level from their boundary.
    d_scale =
        nominal_soft_magnitude * static_cast<float>(tones.size() * d_layout.n_ss()) / sum;
    d_scale /= d_twins.empty() ? 1 : 2;
    set_weights(snr);
}

void stream_demapper::set_weights(span<const float> snr)
{
    const float ample = ample_snr(d_layout);
    for (int point = 0; point < d_n_points; ++point) {
        d_weights[2 * point] = d_weights[2 * point + 1] =
            std::min(snr[point], ample) * d_scale;
    }
}

void stream_demapper::demap(const gr_complex* points, std::int8_t* soft)
{
    kernels::demap(points,
                   d_weights.data(),
                   d_layout.order->n_bpsc,
                   d_planes.data(),
                   d_errors.data(),
                   d_n_points);
    ++d_n_sym;
    if (!d_axes.empty()) {
        using self = stream_demapper;
        static constexpr void (self::*movers[])(
            std::int8_t*) = { &self::move_axes<2, std::uint16_t>,
                              &self::move_axes<3, std::uint32_t>,
                              &self::move_axes<4, std::uint32_t>,
                              &self::move_axes<5, std::uint64_t>,
                              &self::move_axes<6, std::uint64_t> };
        return (this->*movers[d_layout.order->n_bpsc / 2 - 2])(soft);
    }
    const std::int8_t* planes = d_planes.data();
    std::int8_t* next = soft;
#pragma GCC unroll 4
    for (const std::uint32_t source : d_sources) {
        *next++ = planes[source];
    }
    for (const auto& [source, sign] : d_twins) {
        *soft = static_cast<std::int8_t>(
            std::clamp(*soft + sign * planes[source], -127, 127));
        ++soft;
    }
}

double stream_demapper::error_power() const
{
    const std::vector<int>& tones = d_layout.tones->data;
    double sum = 0;
    for (int first = 0; first < d_n_points; first += d_layout.tones->size) {
        for (const int tone : tones) {
            sum += d_errors[2 * (first + tone)] + d_errors[2 * (first + tone) + 1];
        }
    }
    const auto n_points =
        static_cast<double>(tones.size()) * d_layout.n_ss() * std::max(1, d_n_sym);
    return sum / level_power(d_layout.order->n_bpsc) / n_points;
}

} // namespace gr::wlan
