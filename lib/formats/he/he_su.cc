// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_su.h"

#include "base/checks.h"
#include "formats/he/he_reception.h"
#include "formats/signal_symbols.h"
#include "formats/stream_training.h"

namespace gr::wlan {
namespace {

constexpr std::uint64_t su_reserved = at_bit(14, 1) | at_bit(40, 1);

packet_plan plan_with_sig_a(const he_packet& packet, std::uint64_t bits)
{
    signal_format format;
    format.repeated = packet.mode().extended_range != 0;
    return he_plan(
        packet,
        { { "HE-SIG-A",
            encode_blocks(
                signal_blocks().add(bits, 42), format, format.repeated ? 4 : 2) } },
        format.repeated ? 1 : 2);
}

} // namespace

std::uint64_t su_sig_a_bits(const he_packet& packet)
{
    const phy_mode& mode = packet.mode();
    const bool is_ldpc = mode.coding == fec_coding::ldpc;
    const int width = mode.extended_range == 106 ? 1 : width_code(mode.bandwidth);
    // The 4x LTF with 800 ns is signalled as 4x with 3200 ns, with DCM and STBC both set.
    const int pair = ltf_and_guard_code(mode, su_ltf_and_guard);
    return at_bit(0, 1) /* not trigger-based */ | at_bit(1, 1) /* beam change */ |
           at_bit(2, mode.uplink) | at_bit(3, mode.mcs) |
           at_bit(7, mode.dcm || pair == 4) | at_bit(8, mode.bss_color) |
           at_bit(19, width) | at_bit(21, std::min(pair, 3)) |
           at_bit(23, mode.n_sts() - 1) | at_bit(25, mode.midamble == 20) |
           at_bit(26, packet.txop) | at_bit(33, is_ldpc) |
           at_bit(34, packet.extra_segment || !is_ldpc) |
           at_bit(35, mode.stbc > 0 || pair == 4) | at_bit(37, packet.extent.a % 4) |
           at_bit(39, packet.disambiguity()) | at_bit(41, mode.midamble > 0) |
           su_reserved;
}

packet_plan su_plan(const he_packet& packet)
{
    return plan_with_sig_a(packet, su_sig_a_bits(packet));
}

header_verdict read_su_header(std::uint64_t bits, int l_length, bool extended_range)
{
    const auto flag = [&](int bit) { return bit_field(bits, bit, 1) == 1; };
    if (!flag(0)) {
        // Only the Trigger frame tells how to decode its answer.
        return { 0, flag(23) && !extended_range ? loss::unsupported : loss::bad_header };
    }
    if ((bits & su_reserved) != su_reserved) {
        return { 0, loss::bad_header };
    }
    phy_mode mode{ ppdu_format::he, bit_field(bits, 3, 4) };
    if (const int width = bit_field(bits, 19, 2); extended_range) {
        check_range("the width of ER SU", width, 0, 1);
        mode.extended_range = width == 1 ? 106 : 242;
    } else {
        mode.bandwidth = 20 << width;
    }
    const int code = bit_field(bits, 21, 2);
    const bool short_4x = code == 3 && flag(7) && flag(35);
    std::tie(mode.ltf, mode.guard_ns) = su_ltf_and_guard[short_4x ? 4 : code];
    mode.coding = flag(33) ? fec_coding::ldpc : fec_coding::bcc;
    mode.dcm = flag(7) && !short_4x;
    mode.stbc = flag(35) && !short_4x ? 1 : 0;
    mode.midamble = flag(41) ? 10 << bit_field(bits, 25, 1) : 0;
    mode.streams = bit_field(bits, 23, flag(41) ? 2 : 3) + 1 - mode.stbc;
    mode.uplink = flag(2);
    mode.bss_color = bit_field(bits, 8, 6);
    mode.aggregation = true;
    mode.validate();

    he_packet packet{ { mode }, ltf_count(mode.n_sts()), {} };
    packet.extent.a = coded_padding_factor(bit_field(bits, 37, 2));
    packet.extra_segment = flag(33) && flag(34);
    packet.fit_to(l_length, common_header_symbols + (extended_range ? 2 : 0), flag(39));
    return accept_he_plan(plan_with_sig_a(packet, bits));
}

} // namespace gr::wlan
