// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include "formats/legacy_preamble.h"
#include "formats/signal_symbols.h"
#include "formats/vht/vht_sig.h"
#include "formats/vht/vht_tones.h"
#include "support/blocks.h"
#include "transmit/plan_modulator.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <cmath>
#include <string_view>

// Any VHT-SIG-A with a right CRC, any VHT-SIG-B and any LENGTH in L-SIG, on up to eight
// antennas. None may harm the packet that follows.

namespace gr::wlan::test {
namespace {

constexpr int vht_frame_size = 60;

//! The mode that \p sig_a announces, or one of its width if there is no such mode.
phy_mode vht_sender_of(std::uint64_t sig_a)
{
    try {
        if (const auto fields = vht_sig_a::parse(sig_a)) {
            fields->mode.validate();
            return fields->mode;
        }
    } catch (const std::invalid_argument&) {
        // Several users, or an MCS that the standard leaves out.
    }
    return { ppdu_format::vht, 0, 20 << bit_field(sig_a, 0, 2) };
}

//! A short packet with these headers, as [chain][sample].
samples forged_vht_packet(const phy_mode& mode,
                          int l_length,
                          std::uint64_t sig_a,
                          std::uint32_t sig_b)
{
    packet_plan plan = *plan_of(vht_frame_size, mode);
    set_l_sig(plan, 0, l_length);
    const std::vector<spectrum> symbols = vht_sig_a_symbols(sig_a);
    auto symbol = symbols.begin();
    for (packet_field& field : plan.fields) {
        if (field.name == std::string_view("VHT-SIG-A")) {
            field.tones = *symbol++;
        } else if (field.name == std::string_view("VHT-SIG-B")) {
            for (const int tone : vht_tones(mode.bandwidth).data) {
                field.tones[tone] *= (sig_b >> tone % 32 & 1) != 0 ? -1.0F : 1.0F;
            }
        }
    }
    data_encoder encoder;
    // With a good FCS, the search would rightly go on at the end that L-SIG announces.
    const bit_view coded = encoder.encode(octets(vht_frame_size), mode);
    samples chains(plan_modulator::size(plan, {}) * plan.n_chains);
    plan_modulator({}).modulate(plan, { &coded, 1 }, chains);
    return chains;
}

void run_vht_headers(fuzz_input input)
{
    std::uint64_t sig_a = input.next<std::uint64_t>() & ((std::uint64_t{ 1 } << 34) - 1);
    sig_a |= std::uint64_t{ signal_crc(sig_a, 34) } << 34;
    const int l_length = input.next<std::uint16_t>() % 4096;
    const phy_mode mode = vht_sender_of(sig_a);
    const int choices = input.below(256);
    receiver_options options{ mode.bandwidth, true, false, (choices & 8) == 0, 2 };
    options.antennas = 1 + choices % max_antennas;
    options.header_only = (choices & 16) == 0;

    const samples forged =
        forged_vht_packet(mode, l_length, sig_a, input.next<std::uint32_t>());
    const octets wanted = numbered_frame(2, 36);
    const samples next =
        transmit(wanted, phy_mode::non_ht(7, mode.bandwidth), 1, { false });
    const std::size_t n_forged = forged.size() / mode.n_sts();
    const std::size_t start = n_forged + 16 * mode.bandwidth;
    const std::size_t size = start + next.size();
    samples air(size * options.antennas);
    for (int antenna = 0; antenna < options.antennas; ++antenna) {
        gr_complex* row = &air[antenna * size];
        std::copy_n(&forged[antenna % mode.n_sts() * n_forged], n_forged, row);
        std::copy(next.begin(), next.end(), row + start);
    }

    const std::vector<received_packet> frames = receive(air, options);
    ASSERT_FALSE(frames.empty());
    EXPECT_EQ(frames.back().psdu, wanted);
    EXPECT_EQ(frames.back().start, static_cast<std::int64_t>(start));
    for (const received_packet& frame : frames) {
        EXPECT_NO_THROW(frame.mode.validate());
        EXPECT_TRUE(std::isfinite(frame.snr) && std::isfinite(frame.evm));
        EXPECT_EQ(frame.csi_raw.size(),
                  frame.csi_tones.size() * frame.mode.n_sts() * options.antennas);
    }
}

std::vector<octets> vht_header_seeds()
{
    // The packet that the headers announce has \p length octets.
    const auto seed = [](phy_mode mode, int streams, int length, std::uint8_t choices) {
        mode.streams = streams;
        const auto plan = plan_of(length, mode);
        const std::uint64_t sig_a =
            vht_sig_a{ mode, false, plan->users[0].sizes.ldpc.extra_symbol }.bits();
        return joined({ low_octets(sig_a, 8),
                        low_octets(plan->l_length, 2),
                        { choices },
                        low_octets(length, 4) });
    };
    constexpr auto vht = ppdu_format::vht;
    return { seed({ vht, 3, 20, fec_coding::bcc }, 1, vht_frame_size, 0),
             seed({ vht, 8, 40, fec_coding::ldpc, 2, true }, 2, 900, 1),
             seed({ vht, 0, 80 }, 3, 0, 0),
             seed({ vht, 7, 80 }, 4, vht_frame_size, 2),
             seed({ vht, 5, 160, fec_coding::bcc }, 7, 5000, 6 + 8) };
}

} // namespace

const fuzz_target vht_target{ "vht", run_vht_headers, vht_header_seeds };

} // namespace gr::wlan::test
