// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/dsss/dsss_air.h"
#include "fuzz/targets.h"

#include <cmath>

namespace gr::wlan::test {
namespace {

//! Any header in a packet of any mode, followed by a clean packet.
void fuzz_dsss(fuzz_input input)
{
    const phy_mode mode = dsss_modes()[input.below(7)];
    const bool mend_crc = input.below(4) != 3;
    auto header = input.next<dsss::header_octets>();
    header = mend_crc ? with_dsss_crc(header) : header;
    const dsss::header_fields fields = dsss::parse_header(header, mode.short_preamble);
    if (!fields.refusal) {
        ASSERT_NO_THROW(
            dsss_mode(fields.mcs, mode.short_preamble).validate(fields.length));
    }

    const int gap = input.below(256);
    const std::size_t piece = 16 + 16 * input.below(256);
    const auto body = input.take(200);
    octets psdu(body.begin(), body.end());
    psdu.push_back(0);
    append_fcs(psdu);
    samples air = dsss_with_header(header, psdu, mode);
    air.resize(air.size() + gap);
    octets last(10, 7);
    append_fcs(last);
    const samples clean = transmit(last, dsss_mode(3, true));
    air.insert(air.end(), clean.begin(), clean.end());

    const receiver_options options{ 20, true };
    const std::vector<received_packet> whole = receive(air, options);
    // A false OFDM packet may overlap it, and follow it as a bad frame.
    const auto last_good = std::find_if(
        whole.rbegin(), whole.rend(), [](const auto& packet) { return packet.fcs_ok; });
    ASSERT_TRUE(last_good != whole.rend() && last_good->psdu == last);

    stream_receiver receiver(options);
    std::size_t count = 0;
    const auto compare = [&](const std::vector<received_packet>& found) {
        for (const received_packet& packet : found) {
            ASSERT_TRUE(
                std::isfinite(packet.snr + packet.evm + packet.power + packet.cfo));
            ASSERT_LT(count, whole.size());
            ASSERT_EQ(packet.psdu, whole[count++].psdu);
        }
    };
    for (std::size_t i = 0; i < air.size(); i += piece) {
        compare(receiver.process({ &air[i], std::min(piece, air.size() - i) }));
    }
    compare(receiver.flush());
    ASSERT_EQ(count, whole.size());
}

std::vector<octets> dsss_seeds()
{
    std::vector<octets> seeds;
    std::uint8_t index = 0;
    for (const phy_mode& mode : dsss_modes()) {
        for (const int length : { 8, 4095 }) {
            const auto header = dsss::make_header(length, mode.mcs);
            seeds.push_back(joined(
                { { index, 0 }, { header.begin(), header.end() }, { 10, 30, 1, 2, 3 } }));
        }
        ++index;
    }
    return seeds;
}

} // namespace

const fuzz_target dsss_target = { "dsss", fuzz_dsss, dsss_seeds };

} // namespace gr::wlan::test
