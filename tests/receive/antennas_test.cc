// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/phasors.h"
#include "receive/equalizer.h"
#include "simulation/channels.h"
#include "support/testing.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/ampdu.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

namespace gr::wlan::test {
namespace {

class Antennas : public ::testing::Test
{
protected:
    static constexpr int lead = 150;
    static constexpr int n_taps = 2;

    //! Sends a frame through random taps, which are kept well conditioned.
    void send(const phy_mode& mode, int antennas, double noise, int length = 120)
    {
        psdu = random_octets(random, length - fcs_size);
        append_fcs(psdu);
        const samples sent = transmit(psdu, mode, 93, { false });
        const int n_sts = mode.n_sts();
        const std::size_t size = sent.size() / n_sts;
        each = size + 2 * lead;
        taps.assign(antennas * n_sts * n_taps, 0);
        add_complex_noise(random(), 0.02, taps);
        stream.assign(antennas * each, 0);
        for (int row = 0; row < antennas * n_sts; ++row) {
            const int antenna = row / n_sts;
            const int chain = row % n_sts;
            taps[row * n_taps] +=
                phasor(2 * M_PI * antenna * chain / std::max(antennas, n_sts) + chain);
            for (std::size_t i = 0; i < size * n_taps; ++i) {
                stream[antenna * each + lead + i / n_taps + i % n_taps] +=
                    sent[chain * size + i / n_taps] * taps[row * n_taps + i % n_taps];
            }
        }
        add_complex_noise(random(), noise, stream);
        options.bandwidth = mode.bandwidth;
        options.antennas = antennas;
    }

    span<gr_complex> antenna(int index) { return { &stream[index * each], each }; }

    bool arrives()
    {
        const std::vector<received_packet> packets = receive(stream, options);
        return packets.size() == 1 && packets[0].psdu == psdu;
    }

    std::mt19937 random{ 1 };
    octets psdu;
    samples taps;
    samples stream;
    std::size_t each = 0;
    receiver_options options;
};

// The cyclic shifts of several streams can make the search lock twice on one preamble.
TEST_F(Antennas, APacketThatFailsInPartIsDeliveredOnce)
{
    ampdu_builder builder;
    octets frame = random_octets(random, 40);
    builder.add(frame);
    append_fcs(frame);
    builder.add(frame);
    const octets half_good = builder.take();
    for (int lead_in = 87; lead_in < 240; lead_in += 16) {
        for (const bool aggregation : { false, true }) {
            phy_mode mode = phy_mode::ht(28);
            mode.aggregation = aggregation;
            const samples sent = transmit(half_good, mode, 93, { false });
            const std::size_t size = sent.size() / 4;
            for (const int antennas : { 3, 4 }) {
                SCOPED_TRACE(::testing::Message() << lead_in << aggregation << antennas);
                each = lead_in + size + lead;
                stream.assign(antennas * each, 0);
                for (int row = 0; row < antennas; ++row) {
                    std::copy_n(&sent[row * size], size, &antenna(row)[lead_in]);
                }
                add_complex_noise(random(), 0.002, stream);
                options.antennas = antennas;
                options.bad_fcs = options.header_only = true;
                stream_receiver receiver(options);
                const std::size_t count =
                    receiver.process(stream).size() + receiver.flush().size();
                const bool has_good_frame = aggregation && antennas == 4;
                EXPECT_EQ(count, has_good_frame ? 2U : 1U);
                EXPECT_EQ(receiver.counts().frames, has_good_frame ? 1U : 0U);
            }
        }
    }
}

TEST_F(Antennas, EveryHtModeWithAsManyAsItHasStreams)
{
    int count = 0;
    for (int mcs = 0; mcs < 32; ++mcs) {
        for (int stbc = 0; stbc <= std::min(mcs / 8 + 1, 3 - mcs / 8); ++stbc) {
            for (const fec_coding coding : { fec_coding::bcc, fec_coding::ldpc }) {
                // The fastest BCC modes at 40 MHz have two encoders.
                phy_mode mode = phy_mode::ht(mcs, coding, mcs % 8 >= 4 ? 40 : 20);
                mode.stbc = stbc;
                mode.short_gi = ++count % 3 == 0;
                SCOPED_TRACE(label(mode));
                send(mode, mode.n_ss(), 1e-4);
                const std::vector<received_packet> packets = receive(stream, options);
                ASSERT_EQ(packets.size(), 1U);
                EXPECT_EQ(packets[0].psdu, psdu);
                EXPECT_TRUE(packets[0].mode == mode);
                EXPECT_EQ(packets[0].start, lead);
                EXPECT_LT(packets[0].evm, -30);
                std::rotate(stream.begin(), stream.begin() + lead, stream.end());
                EXPECT_EQ(receive_ideal(stream, psdu.size(), mode, taps, 20, mode.n_ss()),
                          psdu);
            }
        }
    }
    EXPECT_EQ(count, 128);
}

TEST_F(Antennas, EightCombineToNineDecibels)
{
    options.bad_fcs = true;
    const auto evm_with = [&](int antennas) {
        send(phy_mode::ht(1), antennas, 0.05, 600);
        return receive(stream, options).at(0).evm;
    };
    EXPECT_NEAR(evm_with(1) - evm_with(8), 9, 1.2);
}

TEST_F(Antennas, ADeadWeakOrNoisyOneDoesNoHarm)
{
    // At 3.5 dB, one antenna just gets every frame.
    for (const float level : { 0.0F, 1e-3F, 1.0F, 300.0F }) {
        for (int round = 0; round < 10; ++round) {
            send(phy_mode::non_ht(0), 2, 0.45, 60);
            const span<gr_complex> bad = antenna(round % 2);
            std::fill(bad.begin(), bad.end(), level * 3);
            add_complex_noise(round, level * level, bad);
            EXPECT_TRUE(arrives()) << level << " " << round;
        }
    }
}

TEST_F(Antennas, GainsAndOffsetsMayDiffer)
{
    send(phy_mode::ht(15), 2, 1e-3);
    for (gr_complex& sample : antenna(1)) {
        sample = 0.01F * (sample + gr_complex(0.3F, -0.2F));
    }
    EXPECT_TRUE(arrives());
}

TEST_F(Antennas, TooFewStillGiveTheHeaderAndTheChannel)
{
    const phy_mode mode = phy_mode::ht(20);
    send(mode, 2, 1e-5);
    EXPECT_TRUE(receive(stream, options).empty());
    options.header_only = true;
    stream_receiver receiver(options);
    const std::vector<received_packet> packets = receiver.process(stream);
    receiver.flush();
    EXPECT_EQ(receiver.counts().more_streams, 1U);
    ASSERT_EQ(packets.size(), 1U);
    const received_packet& packet = packets[0];
    EXPECT_TRUE(packet.psdu.empty() && !packet.fcs_ok && packet.mode == mode);
    ASSERT_EQ(packet.csi_raw.size(), 2U * 3 * 56);
    const gr_complex common =
        direction(packet.csi_raw[28] / (taps[0] + taps[1] * phasor(-2 * M_PI / 64)));
    for (std::size_t i = 0; i < packet.csi_raw.size(); ++i) {
        const gr_complex* own = &taps[i / 56 * n_taps];
        const gr_complex truth =
            own[0] + own[1] * phasor(-2 * M_PI * packet.csi_tones[i % 56] / 64);
        EXPECT_LT(std::abs(packet.csi_raw[i] - truth * common), 0.02) << i;
    }
}

TEST_F(Antennas, FormatsLimitTheSearch)
{
    send(phy_mode::ht(2), 1, 1e-3);
    options.formats = { ppdu_format::non_ht };
    EXPECT_FALSE(arrives());
    options.formats.push_back(ppdu_format::ht);
    EXPECT_TRUE(arrives());
}

TEST(Equalizer, GivesTheTextbookSinrOfTwoStreams)
{
    // For H = [1 0.5; 0 1] and noise 0.1, the SINRs are 1/E - 1 with E = diag(inv(I + 10
    // H'H)).
    const symbol_layout layout = layout_of(phy_mode::ht(8));
    channel_estimate channel{
        { 2, 2, 64 }, { 0, 64 }, branches_in({ 0, 64 }, 64, 2, 64), {}, { 0.1F, 1 }
    };
    const float gains[] = { 1, 0.5F, 0, 1 };
    for (int row = 0; row < 4; ++row) {
        std::fill_n(channel.response.row(row / 2, row % 2).begin(), 64, gains[row]);
    }
    equalizer mmse;
    mmse.prepare(layout, channel, 1);
    EXPECT_NEAR(mmse.snr()[20], 123.5 / 13.5 - 1, 1e-3);
    EXPECT_NEAR(mmse.snr()[64 + 20], 123.5 / 11 - 1, 1e-3);

    // It has no bias: the first stream alone comes out as it was sent.
    tone_row spectra(128);
    spectra[20] = { 3, -1 };
    const tracked_symbol symbol{ spectra.data(), 1, 0 };
    tone_row points(128);
    mmse.equalize({ &symbol, 1 }, 0, points.data());
    EXPECT_LT(std::abs(points[20] - spectra[20]), 1e-4);
}

} // namespace
} // namespace gr::wlan::test
