// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/mapper.h"

#include "kernels/bit_words.h"
#include "ofdm/bit_order.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan {
namespace {

constexpr int max_n_cbps = 108 * 6 * 4;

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
    const float rms = std::sqrt(2.0F * static_cast<float>((1 << n_bpsc) - 1) / 3);
    constellation points{};
    for (unsigned bits = 0; bits < 1U << n_bpsc; ++bits) {
        points[bits] = { level(bits, half) / rms, level(bits >> half, half) / rms };
    }
    return points;
}

} // namespace

const constellation& constellation_for(int n_bpsc)
{
    static const constellation all[] = {
        { -1.0F, 1.0F }, make_qam(2), make_qam(4), make_qam(6)
    };
    return all[n_bpsc / 2];
}

stream_mapper::stream_mapper(bit_view coded, const phy_mode& mode, int stream)
    : d_coded(coded),
      d_n_bpsc(mode.n_bpsc()),
      d_n_cbps(mode.n_cbps()),
      d_in_order(mode.coding == fec_coding::ldpc && mode.n_ss() == 1),
      d_tones(data_plan(mode).data),
      d_order(bit_order(mode, stream).data())
{
}

template <int Bits>
void stream_mapper::map_in_order(int symbol,
                                 const constellation& points,
                                 std::complex<float>* tones) const
{
    const span<const std::uint8_t> coded = d_coded.octets();
    std::size_t position = static_cast<std::size_t>(symbol) * d_n_cbps;
    // Every plan has a multiple of four data tones.
    for (const int *tone = d_tones.begin(), *end = d_tones.end(); tone != end;
         tone += 4) {
        const auto bits = kernels::load_bits(coded.data(), coded.size(), position);
        for (int i = 0; i < 4; ++i) {
            tones[tone[i]] = points[(bits >> (i * Bits)) & kernels::low_bits(Bits)];
        }
        position += 4 * Bits;
    }
}

template <int Bits>
void stream_mapper::reorder_group()
{
    // Word j has octet j of each symbol.
    std::uint64_t columns[max_n_cbps / 8 + 7];
    auto* octets = reinterpret_cast<std::uint8_t*>(columns);
    const span<const std::uint8_t> coded = d_coded.octets();
    const std::size_t size = d_n_cbps;
    for (std::size_t symbol = 0; symbol < 8; ++symbol) {
        const std::size_t first = (8 * d_group + symbol) * size;
        for (std::size_t j = 0; 8 * j < size; j += 7) {
            const auto bits =
                kernels::load_bits(coded.data(), coded.size(), first + 8 * j);
            for (std::size_t i = 0; i < 7; ++i) {
                octets[8 * (j + i) + symbol] = static_cast<std::uint8_t>(bits >> (8 * i));
            }
        }
    }
    const std::uint16_t* order = d_order;
    for (std::uint64_t& indices : span<std::uint64_t>(d_indices, d_tones.size())) {
        std::uint64_t sum = 0;
        for (int bit = Bits - 1; bit >= 0; --bit) {
            sum = 2 * sum +
                  (columns[order[bit] / 8] >> order[bit] % 8 & 0x0101010101010101);
        }
        indices = sum;
        order += Bits;
    }
}

void stream_mapper::map(int symbol,
                        const constellation& points,
                        std::complex<float>* tones)
{
    using self = stream_mapper;
    if (d_in_order) {
        constexpr decltype(&self::map_in_order<1>) mappers[] = { &self::map_in_order<1>,
                                                                 &self::map_in_order<2>,
                                                                 &self::map_in_order<4>,
                                                                 &self::map_in_order<6> };
        return (this->*mappers[d_n_bpsc / 2])(symbol, points, tones);
    }
    if (symbol / 8 != d_group) {
        constexpr decltype(&self::reorder_group<1>) orders[] = {
            &self::reorder_group<1>,
            &self::reorder_group<2>,
            &self::reorder_group<4>,
            &self::reorder_group<6>
        };
        d_group = symbol / 8;
        (this->*orders[d_n_bpsc / 2])();
    }
    const auto* index = reinterpret_cast<const std::uint8_t*>(d_indices) + symbol % 8;
#pragma GCC unroll 4
    for (const int tone : d_tones) {
        tones[tone] = points[*index];
        index += 8;
    }
}

} // namespace gr::wlan
