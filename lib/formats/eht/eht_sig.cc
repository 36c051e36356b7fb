// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/eht/eht_sig.h"

#include "base/checks.h"
#include "formats/he/he_reception.h"
#include "formats/signal_symbols.h"

namespace gr::wlan {
namespace {

constexpr int data_sig_bits = 42;
constexpr int sounding_sig_bits = 16;

//! Bits that are 1 in every packet of this version of the standard.
constexpr std::uint64_t validate_bits = at_bit(25, 1) | at_bit(28, 1) | at_bit(34, 1);
constexpr int one_user = 1;

int eht_sig_symbols(int rate, int n_bits)
{
    return eht_sig_format(rate).symbols_for(n_bits + block_check_bits);
}

int eht_sig_size(const he_packet& packet)
{
    return packet.extent.n_sym == 0 ? sounding_sig_bits : data_sig_bits;
}

//! The first nine bits, which soundings have too.
std::uint64_t training_bits(const he_packet& packet)
{
    return at_bit(4, ltf_and_guard_code(packet.mode(), eht_ltf_and_guard)) |
           at_bit(6, ltf_count_code(packet.n_ltf));
}

packet_plan
plan_with_sigs(const he_packet& packet, std::uint64_t u_sig, const signal_blocks& eht_sig)
{
    return he_plan(packet,
                   { { "U-SIG", encode_blocks(signal_blocks().add(u_sig, 42), {}, 2) },
                     { "EHT-SIG",
                       encode_blocks(eht_sig,
                                     eht_sig_format(bit_field(u_sig, 35, 2)),
                                     bit_field(u_sig, 37, 5) + 1) } },
                   0);
}

//! All but N_SYM and the extension.
he_packet packet_of(std::uint64_t u_sig, std::uint64_t bits, bool is_sounding)
{
    phy_mode mode{ ppdu_format::eht, 0, 20 << std::min(4, bit_field(u_sig, 3, 3)) };
    mode.uplink = bit_field(u_sig, 6, 1) == 1;
    mode.bss_color = bit_field(u_sig, 7, 6);
    mode.aggregation = true;
    std::tie(mode.ltf, mode.guard_ns) = eht_ltf_and_guard[bit_field(bits, 4, 2)];
    mode.streams = bit_field(bits, is_sounding ? 9 : 36, 4) + 1;
    he_packet packet{ {}, coded_ltf_count(bit_field(bits, 6, 3)), {} };
    if (!is_sounding) {
        mode.sta_id = bit_field(bits, 20, 11);
        mode.mcs = bit_field(bits, 31, 4);
        mode.coding = bit_field(bits, 41, 1) == 1 ? fec_coding::ldpc : fec_coding::bcc;
        packet.extra_segment = bit_field(bits, 9, 1) == 1;
        packet.extent.a = coded_padding_factor(bit_field(bits, 10, 2));
    }
    packet.users = { mode };
    return packet;
}

} // namespace

signal_format eht_sig_format(int rate)
{
    return { common_header_symbols, rate == 2 ? 3 : rate % 3, rate == 3 };
}

std::uint64_t u_sig_bits(const he_packet& packet, int sig_rate)
{
    const phy_mode& mode = packet.mode();
    return at_bit(3, width_code(mode.bandwidth)) | at_bit(6, mode.uplink) |
           at_bit(7, mode.bss_color) | at_bit(13, packet.txop) |
           at_bit(20, 31) /* disregarded */ | at_bit(26, one_user) |
           at_bit(35, sig_rate) |
           at_bit(37, eht_sig_symbols(sig_rate, eht_sig_size(packet)) - 1) |
           validate_bits;
}

std::uint64_t eht_sig_bits(const he_packet& packet)
{
    const phy_mode& mode = packet.mode();
    return training_bits(packet) | at_bit(9, packet.extra_segment) |
           at_bit(10, packet.extent.a % 4) | at_bit(12, packet.disambiguity()) |
           at_bit(13, 15) /* disregarded */ | at_bit(20, mode.sta_id) |
           at_bit(31, mode.mcs) | at_bit(35, 1) /* reserved */ |
           at_bit(36, mode.streams - 1) | at_bit(41, mode.coding == fec_coding::ldpc);
}

packet_plan eht_plan(const he_packet& packet, int sig_rate)
{
    const std::uint64_t bits = packet.extent.n_sym > 0
                                   ? eht_sig_bits(packet)
                                   : training_bits(packet) |
                                         at_bit(9, packet.mode().streams - 1) |
                                         at_bit(14, 3);
    return plan_with_sigs(packet,
                          u_sig_bits(packet, sig_rate),
                          signal_blocks().add(bits, eht_sig_size(packet)));
}

header_verdict read_eht_headers(const received_headers& headers, std::uint64_t u_sig)
{
    const int width = bit_field(u_sig, 3, 3);
    // Below 80 MHz nothing can be punctured, and senders differ in what they put there.
    const bool punctured = width >= 2 && bit_field(u_sig, 29, 5) != 0;
    if (bit_field(u_sig, 0, 3) != 0 || width > 5 || bit_field(u_sig, 26, 2) != one_user ||
        (u_sig & validate_bits) != validate_bits || punctured) {
        return { 0, loss::unsupported };
    }
    const int rate = bit_field(u_sig, 35, 2);
    const int n_symbols = bit_field(u_sig, 37, 5) + 1;
    const bool is_sounding = rate == 0 && n_symbols == 1;
    const int n_bits = is_sounding ? sounding_sig_bits : data_sig_bits;
    const signal_format format = eht_sig_format(rate);
    const int needed = eht_sig_symbols(rate, n_bits);
    check_range("the symbols of EHT-SIG", n_symbols, needed, 32);
    if (static_cast<int>(headers.symbols.size()) < common_header_symbols + needed) {
        return more_he_symbols(common_header_symbols + needed, format.mcs == 0);
    }
    const signal_blocks eht_sig =
        decode_blocks(headers, format, n_bits + block_check_bits);
    const std::optional<std::uint64_t> bits = eht_sig.read(0, n_bits);
    if (!bits || (!is_sounding && bit_field(*bits, 17, 3) != 0)) {
        return { 0, loss::bad_header };
    }
    he_packet packet = packet_of(u_sig, *bits, is_sounding);
    if (packet.mode().mcs == 14) {
        return { 0, loss::unsupported };
    }
    packet.mode().validate();
    packet.fit_to(headers.l_length,
                  common_header_symbols + n_symbols,
                  !is_sounding && bit_field(*bits, 12, 1) == 1);
    if (is_sounding != (packet.extent.n_sym == 0)) {
        return { 0, loss::bad_header };
    }
    return accept_he_plan(plan_with_sigs(packet, u_sig, eht_sig));
}

} // namespace gr::wlan
