// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/signal_symbols.h"

#include "formats/legacy_preamble.h"

#include <boost/crc.hpp>
#include <gnuradio/wlan/coding/viterbi_decoder.h>

#include <cstring>
#include <limits>

namespace gr::wlan {
namespace {

constexpr int signal_tones = 48;

//! Which coded bit each data tone carries.
const std::vector<std::uint32_t>& signal_order()
{
    static const bit_order& order = bit_order_for({ signal_tones, 1, 1, 16 });
    return order.streams[0];
}

packed_bits encode_signal(std::uint64_t bits, std::size_t n_symbols)
{
    packed_bits coded;
    const auto* octets = reinterpret_cast<const std::uint8_t*>(&bits);
    bcc_encode({ octets, n_symbols * signal_tones / 2 }, { 1, 2 }, coded);
    return coded;
}

//! Adds the soft values of every 20 MHz to \p soft, in the encoder's order.
void add_soft_values(const header_symbol& symbol, float* soft)
{
    const std::uint32_t* order = signal_order().data();
    const int* tones = legacy_tones().data.data();
    for (int first = 0; first < symbol.matched.size(); first += legacy_size) {
        const gr_complex* points = &symbol.matched[first];
        for (int i = 0; i < signal_tones; ++i) {
            soft[order[i]] +=
                symbol.turned ? points[tones[i]].imag() : points[tones[i]].real();
        }
    }
}

} // namespace

std::uint8_t signal_crc(std::uint64_t field, int count)
{
    // The remainder is reflected because its highest bit is sent first.
    boost::crc_basic<8> crc(0x07, 0xff, 0xff, false, true);
    for (int bit = 0; bit < count; ++bit) {
        crc.process_bit(((field >> bit) & 1) != 0);
    }
    return crc.checksum();
}

std::vector<spectrum>
signal_symbols(std::uint64_t bits, int first, std::initializer_list<gr_complex> axes)
{
    const packed_bits encoded = encode_signal(bits, axes.size());
    const bit_view coded = encoded;
    const tone_plan& plan = legacy_tones();
    const std::uint32_t* order = signal_order().data();
    std::vector<spectrum> symbols;
    symbols.reserve(axes.size());
    for (const gr_complex one : axes) {
        const int index = static_cast<int>(symbols.size());
        const gr_complex points[] = { -one, one };
        gr_complex* tones = symbols.emplace_back(legacy_size).data();
        for (int i = 0; i < signal_tones; ++i) {
            tones[plan.data[i]] = points[coded[index * signal_tones + order[i]] ? 1 : 0];
        }
        legacy_pilots(first).set(plan, 0, index, tones);
    }
    return symbols;
}

std::uint64_t decode_signal(const received_headers& headers, int first, int count)
{
    std::array<float, 2 * signal_tones> soft{};
    for (int i = 0; i < count; ++i) {
        add_soft_values(headers.symbols[first + i], &soft.at(i * signal_tones));
    }
    packed_bits decoded;
    viterbi_decoder().decode(span<const float>(soft).first(count * signal_tones),
                             { 1, 2 },
                             count * signal_tones / 2,
                             decoded);
    std::uint64_t bits = 0;
    std::memcpy(&bits, decoded.octets.data(), decoded.octets.size());
    return bits;
}

bool repeats_l_sig(const received_headers& headers)
{
    std::array<float, signal_tones> soft{};
    add_soft_values(headers.symbols[1], soft.data());
    const packed_bits coded = encode_signal(headers.l_sig, 1);
    float agreeing = 0;
    float all = std::numeric_limits<float>::min();
    for (int i = 0; i < signal_tones; ++i) {
        agreeing += (soft[i] > 0) == bit_view(coded)[i] ? std::abs(soft[i]) : 0;
        all += std::abs(soft[i]);
    }
    return !headers.symbols[1].turned && agreeing > 0.9F * all;
}

} // namespace gr::wlan
