// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/mapper.h"

#include "base/checks.h"
#include "base/shared_table.h"
#include "kernels/bit_words.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::wlan {
namespace {

//! The odd level for \p count Gray-coded bits, the first being the most significant.
float level(unsigned bits, int count)
{
    unsigned rank = 0;
    for (int i = 0; i < count; ++i) {
        rank = rank << 1 | ((rank ^ (bits >> i)) & 1);
    }
    return static_cast<float>(2 * static_cast<int>(rank) + 1 - (1 << count));
}

constellation make_qam(int n_bpsc)
{
    const int half = n_bpsc / 2;
    const float rms = std::sqrt(static_cast<float>(level_power(n_bpsc)));
    constellation points;
    for (unsigned bits = 0; bits < 1U << n_bpsc; ++bits) {
        points.emplace_back(level(bits, half) / rms, level(bits >> half, half) / rms);
    }
    return points;
}

//! The part of a 64-bit word that holds one symbol's point.
template <int Bits>
using lane = std::conditional_t<(Bits <= 8), std::uint8_t, std::uint16_t>;

//! In one move, where GCC would take I and Q one by one.
inline void copy_point(const std::complex<float>& point, std::complex<float>& tone)
{
    std::memcpy(&tone, &point, sizeof point);
}

span<const int> tones_by_point(const symbol_layout& layout)
{
    if (layout.order->point_tones.empty()) {
        return layout.tones->data;
    }
    return shared_table(std::pair(layout.tones, layout.order), [&] {
        std::vector<int> tones = layout.order->point_tones;
        for (int& tone : tones) {
            tone = layout.tones->data[tone];
        }
        return tones;
    });
}

} // namespace

const constellation& constellation_for(int n_bpsc)
{
    static const std::array<constellation, 7> all = { constellation{ -1.0F, 1.0F },
                                                      make_qam(2),
                                                      make_qam(4),
                                                      make_qam(6),
                                                      make_qam(8),
                                                      make_qam(10),
                                                      make_qam(12) };
    if (n_bpsc != 1 && (n_bpsc < 2 || n_bpsc > 12 || n_bpsc % 2 != 0)) {
        refuse("n_bpsc is ", n_bpsc, ", but must be 1, or even and at most 12");
    }
    return all[n_bpsc / 2];
}

template <int Bits>
void stream_mapper::map_in_order(int symbol, std::complex<float>* tones)
{
    const span<const std::uint8_t> coded = d_coded.octets();
    const std::complex<float>* points = d_points;
    std::size_t position = static_cast<std::size_t>(symbol) * d_n_cbps;
    const auto put = [&](const int* tone, int count) {
        const auto bits = kernels::load_bits(coded.data(), coded.size(), position);
        for (int i = 0; i < count; ++i) {
            copy_point(points[(bits >> (i * Bits)) & kernels::low_bits(Bits)],
                       tones[tone[i]]);
        }
        position += count * Bits;
    };
    const int* tone = d_point_tones.data();
    const int* const end = tone + d_tones.size();
    constexpr int at_once = Bits <= 6 ? 8 : 4;
    for (; end - tone >= at_once; tone += at_once) {
        put(tone, at_once);
    }
    if (tone != end) {
        put(tone, static_cast<int>(end - tone));
    }
}

template <int Bits>
void stream_mapper::reorder_group()
{
    constexpr std::size_t width = 8 * sizeof(lane<Bits>);
    constexpr std::size_t n_lanes = 64 / width;
    constexpr std::size_t at_once = 56 / width;
    constexpr std::uint64_t lowest_bits = ~std::uint64_t{ 0 } / kernels::low_bits(width);
    const std::size_t size = d_n_cbps;
    d_words.resize(d_tones.size() + size / width + at_once);

    // Lane l of column j has piece j of symbol l.
    std::uint64_t* columns = &d_words[d_tones.size()];
    auto* octets = reinterpret_cast<std::uint8_t*>(columns);
    const span<const std::uint8_t> coded = d_coded.octets();
    for (std::size_t symbol = 0; symbol < n_lanes; ++symbol) {
        const std::size_t first = (n_lanes * d_group + symbol) * size;
        for (std::size_t j = 0; width * j < size; j += at_once) {
            const auto bits =
                kernels::load_bits(coded.data(), coded.size(), first + width * j);
            for (std::size_t i = 0; i < at_once; ++i) {
                const auto piece = static_cast<lane<Bits>>(bits >> (width * i));
                std::memcpy(
                    &octets[8 * (j + i) + symbol * sizeof piece], &piece, sizeof piece);
            }
        }
    }
    const std::uint32_t* order = d_order;
    for (std::uint64_t& indices : span<std::uint64_t>(d_words).first(d_tones.size())) {
        std::uint64_t sum = 0;
        for (int bit = Bits - 1; bit >= 0; --bit) {
            sum = 2 * sum +
                  (columns[order[bit] / width] >> order[bit] % width & lowest_bits);
        }
        indices = sum;
        order += Bits;
    }
    for (std::size_t tone = 0; tone < d_inverted.size(); ++tone) {
        d_words[tone] ^= d_inverted[tone] * lowest_bits;
    }
}

template <int Bits>
void stream_mapper::map_reordered(int symbol, std::complex<float>* tones)
{
    constexpr int n_lanes = 8 / sizeof(lane<Bits>);
    if (symbol / n_lanes != d_group) {
        d_group = symbol / n_lanes;
        reorder_group<Bits>();
    }
    const std::complex<float>* points = d_points;
    const auto* next = reinterpret_cast<const std::uint8_t*>(d_words.data()) +
                       symbol % n_lanes * sizeof(lane<Bits>);
#pragma GCC unroll 4
    for (const int tone : d_tones) {
        lane<Bits> index;
        std::memcpy(&index, next, sizeof index);
        copy_point(points[index], tones[tone]);
        next += 8;
    }
}

stream_mapper::stream_mapper(bit_view coded, const symbol_layout& layout, int sts)
    : d_coded(coded),
      d_n_cbps(layout.order->n_cbps),
      d_twin(layout.is_twin(sts)),
      d_tones(layout.tones->data),
      d_point_tones(tones_by_point(layout)),
      d_order(layout.order->streams[layout.source_of(sts)].data()),
      d_inverted(layout.order->inverted),
      d_points(constellation_for(layout.order->n_bpsc).data())
{
    using self = stream_mapper;
    static constexpr decltype(d_map) mappers[][2] = {
        { &self::map_reordered<1>, &self::map_in_order<1> },
        { &self::map_reordered<2>, &self::map_in_order<2> },
        { &self::map_reordered<4>, &self::map_in_order<4> },
        { &self::map_reordered<6>, &self::map_in_order<6> },
        { &self::map_reordered<8>, &self::map_in_order<8> },
        { &self::map_reordered<10>, &self::map_in_order<10> },
        { &self::map_reordered<12>, &self::map_in_order<12> }
    };
    const bool in_order = layout.order->in_order || !layout.order->point_tones.empty();
    d_map = mappers[layout.order->n_bpsc / 2][in_order ? 1 : 0];
}

void stream_mapper::map(int symbol, std::complex<float>* tones)
{
    (this->*d_map)(d_twin ? symbol ^ 1 : symbol, tones);
    if (d_twin) {
        const float sign = symbol % 2 == 0 ? -1 : 1;
        for (const int tone : d_tones) {
            tones[tone] = sign * std::conj(tones[tone]);
        }
    }
}

} // namespace gr::wlan
