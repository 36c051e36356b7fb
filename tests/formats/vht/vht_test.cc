// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/legacy_preamble.h"
#include "formats/signal_symbols.h"
#include "formats/vht/vht_sig.h"
#include "support/testing.h"

#include <gnuradio/wlan/capture/radiotap.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/aggregation.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/signal_fields.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

namespace gr::wlan::test {
namespace {

phy_mode vht_mode(int bandwidth, int streams, int mcs, fec_coding coding)
{
    phy_mode mode{ ppdu_format::vht, mcs, bandwidth, coding };
    mode.streams = streams;
    mode.aggregation = true;
    return mode;
}

header_verdict verdict_on_sig_a(std::uint64_t bits, int l_length)
{
    received_headers headers{ 20, l_sig_bits(0, l_length), 0, l_length, { {} } };
    for (const spectrum& tones : vht_sig_a_symbols(bits)) {
        header_symbol symbol{ tone_row(legacy_size), headers.symbols.size() == 2 };
        std::copy(tones.begin(), tones.end(), symbol.matched.begin());
        headers.symbols.push_back(std::move(symbol));
    }
    return read_headers(headers);
}

TEST(Vht, SizesOfWorkedCases)
{
    const auto sizes = [](int apep, const phy_mode& mode) {
        const data_sizes s = data_field_sizes(apep, mode);
        const int l_length = ppdu_timing::from_mode(apep, mode).l_length;
        return std::vector{ s.n_sym, s.psdu_length, s.bcc.n_pad, l_length };
    };
    using numbers = std::vector<int>;
    EXPECT_EQ(sizes(100, vht_mode(20, 1, 0, fec_coding::bcc)),
              (numbers{ 32, 101, 2, 108 }));
    EXPECT_EQ(sizes(4134, vht_mode(80, 1, 0, fec_coding::bcc)),
              (numbers{ 283, 4136, 1, 861 }));
    EXPECT_EQ(sizes(1500, vht_mode(80, 3, 9, fec_coding::bcc)),
              (numbers{ 3, 1750, 6, 30 }));
    EXPECT_EQ(sizes(20, vht_mode(40, 1, 4, fec_coding::ldpc)), (numbers{ 2, 38, 0, 18 }));
    EXPECT_EQ(sizes(0, vht_mode(20, 2, 0, fec_coding::ldpc)), (numbers{ 0, 0, 0, 15 }));
    EXPECT_EQ(vht_service(100, 20), 0b10101100 << 8);
}

TEST(Vht, HeadersGiveBackEveryLengthOfPacket)
{
    std::mt19937 random(1);
    for (int trial = 0; trial < 400; ++trial) {
        phy_mode mode = vht_mode(20 << trial % 3,
                                 1 + trial % 2,
                                 static_cast<int>(random() % 9),
                                 random() % 2 == 0 ? fec_coding::bcc : fec_coding::ldpc);
        mode.short_gi = random() % 2 == 0;
        mode.stbc = random() % 2 == 0 ? mode.streams : 0;
        const int length = 1 + static_cast<int>(random() % 4000);
        const auto sent = plan_of(length, mode);
        const data_sizes& sizes = sent->users[0].sizes;
        const vht_sig_a sig_a{ mode,
                               mode.short_gi && sizes.n_sym % 10 == 9,
                               sizes.ldpc.extra_symbol };
        const auto found = verdict_on_sig_a(sig_a.bits(), sent->l_length).plan;
        ASSERT_TRUE(found) << label(mode) << ", " << length;
        EXPECT_EQ(found->users[0].mode, mode);
        EXPECT_EQ(found->users[0].sizes.psdu_length, sizes.psdu_length);
        EXPECT_EQ(found->duration_ns(), sent->duration_ns());
    }
}

TEST(Vht, AnySigAGivesAPacketThatFitsLSigOrIsCounted)
{
    std::mt19937_64 random(2);
    int n_plans = 0;
    for (int trial = 0; trial < 1500; ++trial) {
        // Most group IDs are for several users, so three trials in four get 63.
        std::uint64_t bits = random() >> 30 | (trial % 4 == 0 ? 0 : 63 << 4);
        bits |= std::uint64_t{ signal_crc(bits, 34) } << 34;
        const int periods = 1 + static_cast<int>(random() % (trial % 2 == 0 ? 16 : 1365));
        const int l_length = 3 * periods - (trial % 16 == 1 ? 1 : 0);
        const header_verdict verdict = verdict_on_sig_a(bits, l_length);
        if (!verdict.plan) {
            EXPECT_EQ(verdict.refusal, loss::vht);
            continue;
        }
        ++n_plans;
        const int spare = l_sig_duration_ns(0, l_length) - verdict.plan->duration_ns();
        EXPECT_TRUE(l_length % 3 == 0 && spare >= 0 && spare < 4000) << bits;
    }
    EXPECT_GT(n_plans, 100);
}

TEST(Vht, APacketLongerThanTheLongestAmpduNeedsIsCounted)
{
    const phy_mode mode = vht_mode(160, 8, 9, fec_coding::bcc);
    const auto longest = plan_of(1048575, mode);
    const std::uint64_t bits = vht_sig_a{ mode }.bits();
    const auto found = verdict_on_sig_a(bits, longest->l_length).plan;
    ASSERT_TRUE(found);
    EXPECT_EQ(found->users[0].sizes.psdu_length, longest->users[0].sizes.psdu_length);
    EXPECT_EQ(verdict_on_sig_a(bits, longest->l_length + 3).refusal, loss::vht);
}

TEST(Vht, WidePacketsOfSeveralStreamsComeBack)
{
    std::mt19937 random(3);
    octets frame = random_octets(random, 2500);
    append_fcs(frame);
    for (phy_mode mode : { vht_mode(80, 1, 9, fec_coding::ldpc),
                           vht_mode(80, 3, 9, fec_coding::bcc),
                           vht_mode(160, 5, 5, fec_coding::bcc) }) {
        mode.aggregation = false;
        receiver_options options{ mode.bandwidth };
        options.antennas = mode.streams;
        const auto packets = receive(transmit(frame, mode), options);
        ASSERT_EQ(packets.size(), 1U) << label(mode);
        EXPECT_EQ(packets[0].psdu, frame);
        EXPECT_EQ(packets[0].mode, mode);
    }
}

TEST(Vht, AnAggregateMayFillOnePacket)
{
    // 1361 symbols of 26 bits, less SERVICE and the tail.
    EXPECT_EQ(ampdu_limits_of(vht_mode(20, 1, 0, fec_coding::bcc)).max_size, 4420U);
    const ampdu_limits most = ampdu_limits_of(vht_mode(160, 4, 9, fec_coding::ldpc));
    EXPECT_EQ(most.max_size, 1048575U);
    EXPECT_EQ(most.max_frame_size, 11454U);
    EXPECT_TRUE(refuses([] { ampdu_limits_of(phy_mode::non_ht(0)); }, "aggregation"));
}

TEST(Vht, RadiotapGivesThePacketsWidthInAWiderChannel)
{
    // Two streams at MCS 5 with LDPC and short GI, in the upper half of 80 MHz.
    const octets header = { 0, 0, 20,   0, 0, 0, 0x20, 0, 0x44, 0,
                            4, 6, 0x52, 0, 0, 0, 1,    0, 0,    0 };
    phy_mode wanted = vht_mode(40, 2, 5, fec_coding::ldpc);
    wanted.short_gi = true;
    wanted.aggregation = false;
    EXPECT_EQ(parse_radiotap(header).fields.mode, wanted);
}

} // namespace
} // namespace gr::wlan::test
