// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/header_decoder.h"

#include "ofdm/bit_order.h"

#include <gnuradio/wlan/formats/signal_fields.h>

#include <algorithm>
#include <cstring>
#include <limits>

namespace gr::wlan {
namespace {

// In steps of 50 ns from time zero.
constexpr int l_ltf_centre = 256;
constexpr int l_sig_guard_end = 336;

constexpr int header_tones = 48;

int bit_field(std::uint64_t bits, int first, int count)
{
    return static_cast<int>((bits >> first) & ((1U << count) - 1));
}

//! The non-HT rate for which \p bits are a valid L-SIG, or -1.
int l_sig_rate(std::uint64_t bits)
{
    const int length = bit_field(bits, 5, 12);
    for (int mcs = 0; mcs < 8 && length > 0; ++mcs) {
        if (l_sig_bits(mcs, length) == bits) {
            return mcs;
        }
    }
    return -1;
}

//! Fills in \p header from HT-SIG. \returns why the packet is not for us, or null.
loss_reason parse_ht_sig(std::uint64_t bits, int bandwidth, packet_header& header)
{
    const auto flag = [&](int bit) { return bit_field(bits, bit, 1) == 1; };
    const phy_mode mode{ ppdu_format::ht,
                         bit_field(bits, 0, 7),
                         flag(7) ? 40 : 20,
                         flag(30) ? fec_coding::ldpc : fec_coding::bcc,
                         bit_field(bits, 28, 2),
                         flag(31),
                         flag(24),
                         flag(27) };
    const int length = bit_field(bits, 8, 16);
    if (bit_field(bits, 34, 8) != ht_sig_crc(bits) || !flag(26) || mode.mcs > 76) {
        return &receiver_counts::bad_header;
    }
    if (mode.mcs == 32 || length == 0 || bit_field(bits, 32, 2) != 0) {
        return &receiver_counts::unsupported;
    }
    if (mode.mcs > 7) {
        return &receiver_counts::more_streams;
    }
    if (mode.bandwidth > bandwidth) {
        return &receiver_counts::too_wide;
    }
    try {
        const int n_samples = ppdu_timing::from_mode(length, mode).n_samples;
        header = { nullptr, mode, length, n_samples * (bandwidth / mode.bandwidth) };
    } catch (const std::invalid_argument&) {
        return &receiver_counts::bad_header; // No such STBC, or longer than any packet.
    }
    return nullptr;
}

} // namespace

header_decoder::header_decoder(symbol_reader& reader, channel_estimator& estimator)
    : d_reader(reader), d_estimator(estimator)
{
}

void header_decoder::read_symbol(int index)
{
    const channel_estimate& channel = d_estimator.estimate();
    const int guard_end = d_reader.samples(l_sig_guard_end + 80 * index);
    header_symbol& symbol = d_symbols[index];
    symbol.tones = d_reader.read(guard_end, d_advance);
    symbol.time = guard_end + d_reader.size() / 2.0;

    std::array<gr_complex, 64> matched{};
    for (const int first : channel.branches) {
        for (int i = 0; i < 64; ++i) {
            matched[i] +=
                times_conj(symbol.tones[first + i], channel.response[0][first + i]);
        }
    }
    // Squaring the 48 data tones gives the phase but for quarter turns. The pilots choose
    // among those, helped by the expectation, worth three times as much, that it is
    // small.
    const tone_plan& plan = legacy_plan();
    gr_complex squares;
    for (const int tone : plan.data) {
        squares += times(matched[tone], matched[tone]);
    }
    gr_complex guide = 3 * energy_of(channel.response[0].data(), d_reader.size()) / 13;
    const pilot_values pilots = legacy_pilots(index);
    for (std::size_t i = 0; i < plan.pilots.size(); ++i) {
        guide += matched[plan.pilots[i]] * pilots[i];
    }
    const double axis = std::arg(squares) / 2;
    const double step = index == 0 ? M_PI : M_PI_2;
    const long steps = std::lround((std::arg(guide) - axis) / step);
    const double error = axis + static_cast<double>(steps) * step;
    symbol.turned = index > 0 && steps % 2 != 0;
    d_reader.steer(
        symbol.time, error, 0.8 * error / (symbol.time - d_reader.samples(l_ltf_centre)));

    const gr_complex back = phasor(-error);
    for (gr_complex& tone : symbol.tones) {
        tone = times(tone, back);
    }
    const std::vector<std::uint16_t>& order = bit_order(phy_mode::non_ht(0), 0);
    for (int i = 0; i < header_tones; ++i) {
        const gr_complex point = times(matched[plan.data[i]], back);
        d_soft[index * header_tones + order[i]] =
            symbol.turned ? point.imag() : point.real();
    }
}

std::uint64_t header_decoder::decode(int first, int count)
{
    d_viterbi.decode(
        span<const float>(d_soft).subspan(first * header_tones, count * header_tones),
        { 1, 2 },
        count * header_tones / 2,
        d_decoded);
    bcc_encode(d_decoded, { 1, 2 }, d_recoded);
    std::uint64_t bits = 0;
    std::memcpy(&bits, d_decoded.octets.data(), d_decoded.octets.size());
    return bits;
}

//! The share of a symbol's soft values, by magnitude, that agree with d_recoded.
float header_decoder::agreement(int index) const
{
    const bit_view coded = d_recoded;
    float agreeing = 0;
    float all = std::numeric_limits<float>::min();
    for (int i = 0; i < header_tones; ++i) {
        const float soft = d_soft[index * header_tones + i];
        agreeing += (soft > 0) == coded[i] ? std::abs(soft) : 0;
        all += std::abs(soft);
    }
    return agreeing / all;
}

void header_decoder::add_training(int first, int count)
{
    const tone_plan& plan = legacy_plan();
    const std::vector<std::uint16_t>& order = bit_order(phy_mode::non_ht(0), 0);
    const bit_view coded = d_recoded;
    for (int index = first; index < first + count; ++index) {
        const header_symbol& symbol = d_symbols[index];
        const gr_complex one = symbol.turned ? gr_complex(0, 1) : 1;
        const gr_complex points[] = { -one, one };
        std::array<gr_complex, 64> sent{};
        for (int i = 0; i < header_tones; ++i) {
            sent[plan.data[i]] = points[coded[(index - first) * header_tones + order[i]]];
        }
        set_pilots(plan, legacy_pilots(index), sent.data());
        d_estimator.add_known(symbol.tones, sent.data(), symbol.time);
    }
}

packet_header header_decoder::read_l_sig()
{
    const channel_estimate& channel = d_estimator.estimate();
    d_advance = channel.profile.window_advance(d_reader.samples(16));
    read_symbol(0);
    const std::uint64_t bits = decode(0, 1);
    const int mcs = l_sig_rate(bits);
    packet_header header;
    if (mcs < 0) {
        header.refusal = &receiver_counts::bad_header;
        header.n_samples = d_reader.samples(400);
        return header;
    }
    add_training(0, 1);
    header.length = bit_field(bits, 5, 12);
    header.mode = phy_mode::non_ht(mcs);
    header.n_samples =
        d_reader.samples(ppdu_timing::from_mode(header.length, header.mode).n_samples);
    header.mode.bandwidth = 20 * static_cast<int>(channel.branches.size());
    return header;
}

void header_decoder::read_format(packet_header& header)
{
    d_estimator.improve_if_weak();
    read_symbol(1);
    read_symbol(2);
    if (d_symbols[1].turned) {
        header.refusal = parse_ht_sig(decode(1, 2), d_reader.samples(20), header);
        if (header.refusal == nullptr) {
            add_training(1, 2);
        }
    } else if (agreement(1) > 0.9F) {
        header.repeats_l_sig = true;
    } else if (d_symbols[2].turned) {
        header.refusal = &receiver_counts::vht;
    }
}

} // namespace gr::wlan
