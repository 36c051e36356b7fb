// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_signal.h"

#include "formats/ht/ht_tones.h"
#include "formats/legacy_preamble.h"
#include "formats/signal_symbols.h"
#include "kernels/bit_words.h"
#include "ofdm/mapper.h"
#include "ofdm/phasors.h"
#include "ofdm/soft_demapper.h"

#include <gnuradio/wlan/coding/viterbi_decoder.h>

namespace gr::wlan {
namespace {

constexpr int n_signal_tones = 52;

symbol_layout signal_layout(const signal_format& format, bool interleaved = true)
{
    bit_order_rule rule{ n_signal_tones / (format.dcm ? 2 : 1),
                         mcs_modulation(format.mcs).first };
    rule.n_col = interleaved ? 13 : 0;
    rule.dcm = format.dcm;
    return { &ht_tones(20), &bit_order_for(rule), legacy_pilots(format.first_symbol) };
}

//! HE-SIG-B and EHT-SIG negate some data tones, which lowers their peaks.
float tone_sign(const signal_format& format, int index)
{
    const bool negates =
        format.first_symbol >= common_header_symbols && !(format.dcm && format.mcs == 0);
    return negates && index >= n_signal_tones / 2 && index % 2 == 1 ? -1 : 1;
}

//! ER SU shows itself by the axis of its second symbol.
gr_complex axis_of(const signal_format& format, int symbol)
{
    return format.repeated && symbol == 1 ? imaginary_axis : real_axis;
}

} // namespace

std::uint64_t with_block_crc(std::uint64_t bits, int count)
{
    return (bits & kernels::low_bits(count)) |
           at_bit(count, signal_crc(bits, count) & 15);
}

signal_blocks& signal_blocks::add(std::uint64_t bits, int count)
{
    const std::uint64_t block = with_block_crc(bits, count);
    const std::size_t first = d_bits.size;
    d_bits.resize(first + count + block_check_bits);
    for (std::size_t bit = first; bit < d_bits.size; ++bit) {
        d_bits.octets[bit / 8] |= (block >> (bit - first) & 1) << bit % 8;
    }
    return *this;
}

std::optional<std::uint64_t> signal_blocks::read(int first, int count) const
{
    const std::uint64_t block =
        kernels::load_bits(d_bits.octets.data(), d_bits.octets.size(), first) &
        kernels::low_bits(count + block_check_bits);
    return block == with_block_crc(block, count) ? std::optional(block) : std::nullopt;
}

int signal_format::n_dbps() const
{
    const auto [n_bpsc, rate] = mcs_modulation(mcs);
    return n_signal_tones / (dcm ? 2 : 1) * n_bpsc * rate.numerator / rate.denominator;
}

std::vector<spectrum>
encode_blocks(const signal_blocks& blocks, const signal_format& format, int n_symbols)
{
    const int copies = format.repeated ? 2 : 1;
    packed_bits padded = blocks.bits();
    padded.resize(n_symbols / copies * format.n_dbps());
    packed_bits coded;
    bcc_encode(padded, mcs_modulation(format.mcs).second, coded);

    std::vector<spectrum> symbols(n_symbols, spectrum(legacy_size));
    for (int copy = 0; copy < copies; ++copy) {
        const symbol_layout layout = signal_layout(format, copy == 0);
        stream_mapper mapper(coded, layout, 0);
        for (int symbol = copy; symbol < n_symbols; symbol += copies) {
            gr_complex* tones = symbols[symbol].data();
            mapper.map(symbol / copies, tones);
            for (int i = 0; i < n_signal_tones; ++i) {
                gr_complex& point = tones[layout.tones->data[i]];
                point = times(point, tone_sign(format, i) * axis_of(format, symbol));
            }
            layout.pilots.set(*layout.tones, 0, symbol, tones);
        }
    }
    return symbols;
}

signal_blocks decode_blocks(const received_headers& headers,
                            const signal_format& format,
                            int n_bits,
                            int channel,
                            int n_channels)
{
    const int copies = format.repeated ? 2 : 1;
    const int n_symbols = format.symbols_for(n_bits);
    std::vector<float> soft;
    std::array<gr_complex, n_signal_tones> points;
    std::array<float, n_signal_tones> gains;
    for (int copy = 0; copy < copies; ++copy) {
        const symbol_layout layout = signal_layout(format, copy == 0);
        soft.resize(n_symbols * layout.order->n_cbps);
        for (int index = 0; index < n_symbols; ++index) {
            const int symbol = index * copies + copy;
            const tone_row& matched =
                headers.symbols.at(format.first_symbol + symbol).matched;
            for (int i = 0; i < n_signal_tones; ++i) {
                gr_complex sum;
                gains[i] = 1e-20F;
                for (int tone = channel * legacy_size + layout.tones->data[i];
                     tone < matched.size();
                     tone += n_channels * legacy_size) {
                    sum += matched[tone];
                    gains[i] += headers.gains[tone];
                }
                points[i] = times_conj(sum, axis_of(format, symbol)) *
                            (tone_sign(format, i) / gains[i]);
            }
            add_soft_bits(
                points, gains, *layout.order, 0, &soft[index * layout.order->n_cbps]);
        }
    }
    packed_bits bits;
    viterbi_decoder().decode(soft, mcs_modulation(format.mcs).second, n_bits, bits);
    return signal_blocks(std::move(bits));
}

const spectrum& l_sig_extra_tones()
{
    static const spectrum tones =
        centred_signs(legacy_size, "--" + std::string(53, '0') + "-+");
    return tones;
}

} // namespace gr::wlan
