// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/signal_symbols.h"

#include "formats/legacy_preamble.h"

#include <boost/crc.hpp>
#include <gnuradio/wlan/coding/viterbi_decoder.h>

#include <cstring>
#include <numeric>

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

using symbol_values = std::array<float, signal_tones>;

symbol_values soft_values_of(const header_symbol& symbol)
{
    symbol_values soft{};
    add_soft_values(symbol, soft.data());
    return soft;
}

std::uint64_t decode_soft_values(span<const float> soft)
{
    packed_bits decoded;
    viterbi_decoder().decode(soft, { 1, 2 }, soft.size() / 2, decoded);
    std::uint64_t bits = 0;
    std::memcpy(&bits, decoded.octets.data(), decoded.octets.size());
    return bits;
}

//! The correlation of a symbol with the codeword of these \p bits.
float match_of(std::uint64_t bits, const symbol_values& soft)
{
    const packed_bits coded = encode_signal(bits, 1);
    float sum = 0;
    for (int i = 0; i < signal_tones; ++i) {
        sum += bit_view(coded)[i] ? soft[i] : -soft[i];
    }
    return sum;
}

//! The most that match_of() can be.
float magnitude_of(const symbol_values& soft)
{
    return std::accumulate(soft.begin(), soft.end(), 0.0F, [](float sum, float value) {
        return sum + std::abs(value);
    });
}

/*!
 * The threshold for taking the \p next symbol as a repeat of L-SIG, whose decoded \p bits
 * are given. The better L-SIG matches its own codeword, the higher the SNR and the
 * threshold. Another symbol passes once in 1000 times at the lowest SNR, and far more
 * rarely above it.
 */
float least_match(std::uint64_t bits,
                  const symbol_values& l_sig,
                  const symbol_values& next)
{
    const float own = match_of(bits, l_sig) / magnitude_of(l_sig);
    return std::max(0.55F, 0.8F * own * own * own) * magnitude_of(next);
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
    return decode_soft_values(span<const float>(soft).first(count * signal_tones));
}

// Decodes L-SIG alone, and also added to the next symbol, which gains 3 dB if that is
// RL-SIG. The joint result is taken if it is a valid L-SIG at 6 Mb/s and fits both
// symbols.
std::uint64_t decode_l_sig(const received_headers& headers)
{
    const std::uint64_t alone = decode_signal(headers, 0, 1);
    if (headers.symbols.size() < 2 || headers.symbols[1].turned) {
        return alone;
    }
    const symbol_values first = soft_values_of(headers.symbols[0]);
    const symbol_values second = soft_values_of(headers.symbols[1]);
    symbol_values sum;
    std::transform(first.begin(), first.end(), second.begin(), sum.begin(), std::plus());
    const std::uint64_t joint = decode_soft_values(sum);
    const auto read = parse_l_sig(joint);
    const bool fits_better =
        match_of(joint, sum) > match_of(alone, first) + least_match(joint, first, second);
    return read && read->first == 0 && fits_better ? joint : alone;
}

bool repeats_l_sig(const received_headers& headers)
{
    const symbol_values soft = soft_values_of(headers.symbols[1]);
    return !headers.symbols[1].turned &&
           match_of(headers.l_sig, soft) >
               least_match(headers.l_sig, soft_values_of(headers.symbols[0]), soft);
}

} // namespace gr::wlan
