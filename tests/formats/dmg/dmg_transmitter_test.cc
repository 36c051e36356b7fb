// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/unconfirmed.h"
#include "support/testing.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/dmg/edmg_packet.h>
#include <gnuradio/wlan/formats/named_mode.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <numeric>

namespace gr::wlan::test {
namespace {

using dmg::dmg_mode;
using dmg::edmg_sc_mode;

octets counting(std::size_t length)
{
    octets psdu(length);
    std::iota(psdu.begin(), psdu.end(), 0);
    return psdu;
}

//! The largest difference in I or Q between a file and \p gain times ours from \p first.
float distance_from(const std::string& file, const samples& ours, int first, float gain)
{
    const samples theirs = load_samples(outside_file("dmg/" + file));
    float worst = 0;
    for (std::size_t i = 0; i < theirs.size(); ++i) {
        const gr_complex error =
            theirs[i] - (first + i < ours.size() ? gain * ours[first + i] : 0);
        worst = std::max({ worst, std::abs(error.real()), std::abs(error.imag()) });
    }
    return worst;
}

TEST(DmgTransmitter, MatchesTheStandardsExamples)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const samples control = transmit(counting(120), dmg_mode(0), 2);
    EXPECT_EQ(control.size(), 77184U);
    EXPECT_EQ(distance_from("annex/control.cs16", control, 0, 1000), 0);
    const json bits = json::load(outside_file("dmg/expected.json"));
    const data_stages stages = data_encoder().stages(counting(120), dmg_mode(0), 2);
    EXPECT_EQ(stages.scrambled.octets, bits["annex/control.cs16"]["scrambled_hex"].hex());
    EXPECT_EQ(stages.coded.octets, bits["annex/control.cs16"]["coded_hex"].hex());

    const samples mcs2 = transmit(counting(1000), dmg_mode(2), 66);
    EXPECT_EQ(distance_from("annex/sc_preamble.cs16", mcs2, 0, 1000), 0);
    EXPECT_EQ(distance_from("annex/sc_header.cs16", mcs2, 3328, 1000), 0);
    for (const auto& [mcs, size] :
         { std::pair(1, 36928U), { 5, 11840U }, { 7, 7744U }, { 12, 3136U } }) {
        const samples ours = transmit(counting(1000), dmg_mode(mcs), 66);
        const std::string file = "annex/sc_data_mcs" + std::to_string(mcs) + ".cs16";
        EXPECT_EQ(ours.size(), 4352 + size);
        EXPECT_LE(distance_from(file, ours, 4352, 1000), 0.5) << file;
    }
}

TEST(DmgTransmitter, MatchesWlanToolboxAndTheTwoStreamCef)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json entry =
        json::load(outside_file("dmg/expected.json"))["mathworks/mcs12.cf32"];
    const samples ours =
        transmit(entry["packets"].items()[0]["psdu"].hex(), dmg_mode(12), 2);
    EXPECT_LT(distance_from("mathworks/mcs12.cf32", ours, 0, 0.75), 1e-6);
    EXPECT_LT(distance_from("edmg/cef_stream1.cf32", edmg_cef(1, 2)[0], 0, 1), 1e-6);
    EXPECT_LT(distance_from("edmg/cef_stream2.cf32", edmg_cef(1, 2)[1], 0, 1), 1e-6);
}

TEST(DmgTransmitter, TrainingSequencesAreThoseOfTheDraft)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const auto spelt = [](const dmg::chips& sequence) {
        std::string text;
        for (const gr_complex chip : sequence) {
            text += chip.real() > 0   ? '+'
                    : chip.real() < 0 ? '-'
                    : chip.imag() > 0 ? 'j'
                                      : 'k';
        }
        return text;
    };
    const json tables = json::load(outside_file("dmg/edmg_golay.json"));
    for (int ncb = 1; ncb <= 4; ++ncb) {
        const std::vector<json> streams = tables[std::to_string(128 * ncb)].items();
        for (int stream = 0; stream < 8; ++stream) {
            EXPECT_EQ(spelt(dmg::training_pair(ncb, stream).a),
                      streams[stream]["Ga"].text());
            EXPECT_EQ(spelt(dmg::training_pair(ncb, stream).b),
                      streams[stream]["Gb"].text());
        }
    }
}

TEST(DmgTransmitter, CefSubfieldsHaveTheirSigns)
{
    const char* const signs[] = { "++++", "+-+-", "++--", "+--+" };
    const edmg_chips rows = edmg_cef(2, 8);
    for (int stream = 0; stream < 8; ++stream) {
        ASSERT_EQ(rows[stream].size(), 2 * 4992U);
        for (int subfield = 0; subfield < 4; ++subfield) {
            const float sign = signs[stream / 2][subfield] == '+' ? 1 : -1;
            for (int k = 0; k < 2 * 1152; ++k) {
                ASSERT_EQ(rows[stream][2 * 1280 * subfield + k], sign * rows[stream][k]);
            }
        }
    }
    EXPECT_EQ(edmg_cef(1, 3)[0].size(), 2432U);
    EXPECT_EQ(edmg_stf(3, 1)[0].size(), 3 * 2432U);
}

TEST(DmgTransmitter, RatesAreThoseOfTheTables)
{
    EXPECT_NEAR(dmg_mode(0).data_rate(), 27.5, 1e-9);
    EXPECT_NEAR(dmg_mode(1).data_rate(), 385, 1e-9);
    EXPECT_NEAR(dmg_mode(9).data_rate(), 2502.5, 1e-9);
    EXPECT_NEAR(dmg_mode(9, 1).data_rate(), 2695, 1e-9);
    EXPECT_NEAR(dmg_mode(12, 3).data_rate(), 5775, 1e-9);
    EXPECT_NEAR(edmg_sc_mode(14).data_rate(), 4620, 1e-9);
    EXPECT_NEAR(named_mode("edmg", { { "mcs", 21 }, { "guard", std::string("short") } })
                    .data_rate(),
                8662.5,
                1e-9);
}

TEST(DmgTransmitter, TheReportedControlCodewordsAreThoseThatAreSent)
{
    for (int length = 14; length <= 1023; ++length) {
        const dmg::control_coding sent(length);
        const auto reported = ldpc_parameters::from_mode(length, dmg_mode(0));
        ASSERT_EQ(reported.n_cw, sent.n_codewords);
        int n_bits = 0;
        for (int word = 0; word < sent.n_codewords; ++word) {
            ASSERT_EQ(reported.codeword(word).n_data, sent.n_data(word)) << length;
            n_bits += reported.codeword(word).n_sent();
        }
        ASSERT_EQ(n_bits, reported.n_avbits) << length;
    }
    // The standard's example has 88 bits in the first codeword, and 152 in six more.
    const auto example = ldpc_parameters::from_mode(120, dmg_mode(0));
    ASSERT_EQ(example.n_cw, 7);
    for (int word = 0; word < example.n_cw; ++word) {
        EXPECT_EQ(example.codeword(word).n_data, word == 0 ? 88 : 152);
    }
}

TEST(DmgTransmitter, AnExtendedHeaderKeepsTheDurationAndTheLength)
{
    for (int extension = 0; extension <= 6; ++extension) {
        const phy_mode mode = extension == 0 ? dmg_mode(9, 1) : dmg_mode(12, extension);
        for (int length = 1; length <= dmg::max_dmg_length; length += length / 2000 + 1) {
            const std::uint64_t header =
                dmg::sc_header({ mode, length }, length % 127 + 1);
            const dmg::sc_coding base(dmg_mode(dmg::sc_field::mcs.of(header)));
            ASSERT_EQ(base.n_blocks(dmg::sc_field::length.of(header)),
                      dmg::sc_coding(mode).n_blocks(length));
            const dmg::header_reading reading = dmg::read_sc_header(header);
            ASSERT_TRUE(!reading.refusal && reading.part.mode == mode);
            ASSERT_EQ(reading.part.length, length);
        }
    }
}

TEST(DmgTransmitter, AnLHeaderClaimsTheWholePacketAndLittleMore)
{
    phy_mode mode = edmg_sc_mode(2);
    for (int length = 1; length < 150000; length += length / 300 + 1) {
        mode.guard = static_cast<guard_type>(length % 3);
        const dmg::ppdu packet[] = { { mode, length }, { mode, 100 } };
        const dmg::header_reading claim = dmg::read_sc_header(dmg::l_header(packet, 1));
        ASSERT_FALSE(claim.refusal);
        const auto excess =
            dmg::packet_chips({ &claim.part, 1 }) - dmg::packet_chips(packet);
        ASSERT_GE(excess, 0);
        ASSERT_LT(excess, dmg::packet_chips(packet) < 4681 * 512 ? 512 : 1024);
    }
}

TEST(DmgTransmitter, OneScramblerRunsThroughAnAPpdu)
{
    // 42 octets at MCS 2 are one codeword, and 224 bits fill their second block.
    const octets psdus[] = { counting(42), counting(50) };
    const phy_mode mode = edmg_sc_mode(2);
    const samples packet = transmit_a_ppdu(psdus, { &mode, 1 }, 66);
    const int state = advance_scrambler(66, 57 + 128 + 336 + 224);
    const samples header =
        edmg_modulate(edmg_header_a(dmg::header_a({ mode, 50 }, false), state).coded, {});
    ASSERT_EQ(packet.size(), 4352U + 1024 + 2 * 512 + 1024 + 3 * 512 + 64);
    EXPECT_TRUE(std::equal(header.begin(), header.end(), &packet[4352 + 1024 + 2 * 512]));
}

TEST(DmgTransmitter, RefusesWithTheReason)
{
    EXPECT_TRUE(refuses([] { transmit(counting(13), dmg_mode(0)); }, "14 to 1023"));
    EXPECT_TRUE(
        refuses([] { transmit(counting(200000), dmg_mode(1)); }, "limit is 2000 us"));
    EXPECT_TRUE(refuses([] { dmg_mode(10, 1).validate(); }, "9.1 and 12.1 to 12.6"));
    EXPECT_TRUE(refuses(
        [] {
            named_mode("edmg", { { "bandwidth", 4320 } });
        },
        "not known"));
    phy_mode mode = edmg_sc_mode(1);
    mode.streams = 2;
    EXPECT_TRUE(refuses([&] { mode.validate(); }, "not known"));
}

} // namespace
} // namespace gr::wlan::test
