// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/vht/vht_sig.h"

#include "formats/signal_symbols.h"
#include "formats/vht/vht_tones.h"

namespace gr::wlan {
namespace {

constexpr int sig_a_crc_bit = 34;

//! VHT-SIG-B without its tail.
struct sig_b_field {
    std::uint32_t bits = 0;
    int size = 0;
};

sig_b_field make_sig_b(int apep_length, int bandwidth)
{
    static constexpr std::string_view soundings[] = { "00000111010001000010",
                                                      "101001011010001000011",
                                                      "01010011001011111110010" };
    const int width = std::min(width_code(bandwidth), 2);
    sig_b_field field{ 0, static_cast<int>(soundings[width].size()) };
    if (apep_length == 0) {
        for (int bit = 0; bit < field.size; ++bit) {
            field.bits |= (soundings[width][bit] == '1' ? 1U : 0U) << bit;
        }
        return field;
    }
    const int length_bits = 17 + 2 * width;
    const std::uint32_t reserved = (1U << field.size) - (1U << length_bits);
    field.bits = (apep_length + 3) / 4 | reserved;
    return field;
}

} // namespace

std::uint64_t vht_sig_a::bits() const
{
    const std::uint64_t reserved = at_bit(2, 1) | at_bit(23, 1) | at_bit(33, 1);
    const std::uint64_t field =
        at_bit(0, width_code(mode.bandwidth)) | at_bit(3, mode.stbc > 0) |
        at_bit(4, mode.group_id) | at_bit(10, mode.streams + mode.stbc - 1) |
        at_bit(13, mode.partial_aid) | at_bit(22, mode.txop_ps_not_allowed) |
        at_bit(24, mode.short_gi) | at_bit(25, disambiguation) |
        at_bit(26, mode.coding == fec_coding::ldpc) | at_bit(27, extra_symbol) |
        at_bit(28, mode.mcs) | at_bit(32, !mode.smoothing) /* beamformed */ | reserved;
    return field | at_bit(sig_a_crc_bit, signal_crc(field, sig_a_crc_bit));
}

std::optional<vht_sig_a> vht_sig_a::parse(std::uint64_t bits)
{
    const auto flag = [&](int bit) { return bit_field(bits, bit, 1) == 1; };
    const int n_sts = bit_field(bits, 10, 3) + 1;
    if (bit_field(bits, sig_a_crc_bit, 8) != signal_crc(bits, sig_a_crc_bit) ||
        (flag(3) && n_sts % 2 != 0)) {
        return std::nullopt;
    }
    phy_mode mode{ ppdu_format::vht,
                   bit_field(bits, 28, 4),
                   20 << bit_field(bits, 0, 2),
                   flag(26) ? fec_coding::ldpc : fec_coding::bcc,
                   flag(3) ? n_sts / 2 : 0,
                   flag(24),
                   !flag(32) };
    mode.streams = n_sts - mode.stbc;
    mode.group_id = bit_field(bits, 4, 6);
    mode.partial_aid = bit_field(bits, 13, 9);
    mode.txop_ps_not_allowed = flag(22);
    return vht_sig_a{ mode, flag(24) && flag(25), flag(26) && flag(27) };
}

std::vector<spectrum> vht_sig_a_symbols(std::uint64_t bits)
{
    return signal_symbols(bits, 1, { real_axis, imaginary_axis });
}

spectrum vht_sig_b_symbol(int apep_length, int bandwidth)
{
    // The field and its tail fill each 20 MHz. Each 80 MHz then has one bit left, a zero.
    const sig_b_field field = make_sig_b(apep_length, bandwidth);
    const tone_plan& plan = vht_tones(bandwidth);
    const int n_sd = static_cast<int>(plan.data.size());
    std::array<std::uint8_t, 40> octets{};
    for (int copy = 0; copy < bandwidth / 20; ++copy) {
        const int first = copy * (field.size + bcc_tail_bits) + copy / 4;
        const std::uint32_t moved = field.bits << first % 8;
        for (int i = 0; i < 4; ++i) {
            octets.at(first / 8 + i) |= moved >> 8 * i;
        }
    }
    packed_bits encoded;
    bcc_encode({ octets.data(), plan.data.size() / 2 }, { 1, 2 }, encoded);

    symbol_layout layout = vht_layout(bandwidth, { 1, { 1, 2 }, n_sd }, fec_coding::bcc);
    const std::uint32_t* order = layout.order->streams[0].data();
    const bit_view coded = encoded;
    spectrum tones(plan.size);
    for (const int tone : plan.data) {
        tones[tone] = static_cast<float>(2 * static_cast<int>(coded[*order++]) - 1);
    }
    --layout.pilots.first_polarity;
    layout.pilots.set(plan, 0, 0, tones.data());
    return tones;
}

std::uint16_t vht_service(int apep_length, int bandwidth)
{
    const sig_b_field field = make_sig_b(apep_length, bandwidth);
    return signal_crc(field.bits, field.size) << 8;
}

} // namespace gr::wlan
