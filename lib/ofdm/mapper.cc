// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/mapper.h"

#include "kernels/bit_words.h"
#include "kernels/bits.h"
#include "ofdm/bit_order.h"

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
void stream_mapper::map_as(std::size_t first,
                           const constellation& points,
                           std::complex<float>* tones) const
{
    // Every plan has a multiple of four data tones.
    if (d_in_order) {
        for (std::size_t tone = 0; tone < d_tones.size(); tone += 4) {
            const std::uint64_t bits = kernels::load_bits(
                d_coded.data, octets_for(d_coded.size), first + tone * Bits);
            for (int i = 0; i < 4; ++i) {
                tones[d_tones[tone + i]] =
                    points[(bits >> (i * Bits)) & kernels::low_bits(Bits)];
            }
        }
        return;
    }
    std::uint8_t unpacked[max_n_cbps + 8];
    kernels::unpack_bits(d_coded.data + first / 8, unpacked, first % 8 + d_n_cbps);
    const std::uint8_t* bits = unpacked + first % 8;
    const std::uint16_t* order = d_order;
#pragma GCC unroll 4
    for (const int tone : d_tones) {
        unsigned index = 0;
        for (int bit = Bits - 1; bit >= 0; --bit) {
            index = 2 * index + bits[order[bit]];
        }
        tones[tone] = points[index];
        order += Bits;
    }
}

void stream_mapper::map(int symbol,
                        const constellation& points,
                        std::complex<float>* tones) const
{
    const std::size_t first = static_cast<std::size_t>(symbol) * d_n_cbps;
    switch (d_n_bpsc) {
    case 1:
        return map_as<1>(first, points, tones);
    case 2:
        return map_as<2>(first, points, tones);
    case 4:
        return map_as<4>(first, points, tones);
    default:
        return map_as<6>(first, points, tones);
    }
}

} // namespace gr::wlan
