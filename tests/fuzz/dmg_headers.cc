// SPDX-License-Identifier: GPL-3.0-or-later
#include "fuzz/targets.h"
#include "support/dmg.h"

#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

// 60 GHz headers of any content with a right HCS. None may harm the packet that follows.

namespace gr::wlan::test {
namespace {

void run_dmg_headers(fuzz_input input)
{
    std::uint64_t header = input.next<std::uint64_t>();
    header |= dmg::sc_field::seed.of(header) == 0 ? 1 : 0;
    packed_bits header_a;
    header_a.resize(edmg_header_bits);
    for (std::uint8_t& octet : header_a.octets) {
        octet = input.next<std::uint8_t>();
    }
    const dmg::header_reading control =
        dmg::read_control_header(dmg::with_hcs(header, 3));
    if (!control.refusal) {
        EXPECT_NO_THROW(control.part.mode.validate(control.part.length));
    }

    std::mt19937 random(1);
    const octets wanted = dmg_frame(random, 50);
    samples stream =
        forged_packet(dmg_frame(random, 60), dmg::edmg_sc_mode(7), header, { header_a });
    const auto start = static_cast<std::int64_t>(stream.size()) + input.below(256);
    const samples next = transmit(wanted, dmg::dmg_mode(5));
    stream.resize(start);
    stream.insert(stream.end(), next.begin(), next.end());

    const auto frames = receive(stream, { dmg::channel_width, true, true });
    ASSERT_FALSE(frames.empty());
    EXPECT_EQ(frames.back().psdu, wanted);
    EXPECT_EQ(frames.back().start, start);
    for (const received_packet& frame : frames) {
        EXPECT_NO_THROW(
            frame.mode.validate(static_cast<std::int64_t>(frame.psdu.size())));
    }
}

std::vector<octets> dmg_header_seeds()
{
    std::vector<octets> seeds;
    const dmg::ppdu part{ dmg::edmg_sc_mode(7), 60 };
    for (const std::uint64_t header : { dmg::l_header({ &part, 1 }, 5),
                                        dmg::sc_header({ dmg::dmg_mode(12, 4), 9000 }, 5),
                                        dmg::sc_header({ dmg::dmg_mode(1), 300 }, 5) }) {
        const auto* first = reinterpret_cast<const std::uint8_t*>(&header);
        seeds.push_back(joined(
            { { first, first + sizeof header }, dmg::header_a(part, true).octets }));
    }
    return seeds;
}

} // namespace

const fuzz_target dmg_target{ "dmg", run_dmg_headers, dmg_header_seeds };

} // namespace gr::wlan::test
