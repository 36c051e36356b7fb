// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/dsss/dsss_air.h"

#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/receive/resampling_receiver.h>

#include <map>

namespace gr::wlan::test {
namespace {

class DsssReceiver : public ::testing::Test
{
protected:
    using psdus = std::vector<octets>;
    using tally = std::map<std::string, std::uint64_t>;

    octets frame(std::size_t length)
    {
        octets psdu = random_octets(d_random, length - fcs_size);
        append_fcs(psdu);
        return psdu;
    }

    //! Adds \p packet to the air, \p gap samples after what is there.
    void send(const samples& packet, std::ptrdiff_t gap = 200, float gain = 1)
    {
        const std::size_t start = d_air.size() + gap;
        d_air.resize(std::max(d_air.size(), start + packet.size()));
        for (std::size_t i = 0; i < packet.size(); ++i) {
            d_air[start + i] += gain * packet[i];
        }
    }

    void add_noise(double snr)
    {
        std::normal_distribution<float> noise(0, std::pow(10, -snr / 20) * M_SQRT1_2);
        for (gr_complex& sample : d_air) {
            sample += gr_complex(noise(d_random), noise(d_random));
        }
    }

    void shift(double hertz)
    {
        for (std::size_t i = 0; i < d_air.size(); ++i) {
            d_air[i] *= gr_complex(std::polar(1.0, 2 * M_PI * hertz / 20e6 * double(i)));
        }
    }

    //! The PSDUs on the air, taken in pieces of \p piece samples. Sets the two results.
    psdus hear(std::size_t piece = 1 << 30, const receiver_options& options = {})
    {
        stream_receiver receiver(options);
        d_packets.clear();
        const auto keep = [&](const std::vector<received_packet>& found) {
            d_packets.insert(d_packets.end(), found.begin(), found.end());
        };
        for (std::size_t i = 0; i < d_air.size(); i += piece) {
            keep(receiver.process({ &d_air[i], std::min(piece, d_air.size() - i) }));
        }
        keep(receiver.flush());
        d_counts.clear();
        for (const auto& [name, count] : receiver.counts().named()) {
            if (count > 0) {
                d_counts[name] = count;
            }
        }
        psdus all;
        for (const received_packet& packet : d_packets) {
            all.push_back(packet.psdu);
        }
        return all;
    }

    std::mt19937 d_random{ 1 };
    samples d_air;
    std::vector<received_packet> d_packets;
    tally d_counts;
};

TEST_F(DsssReceiver, DecodesOtherPeoplesPackets)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const auto files = dsss_files("");
    ASSERT_EQ(files.size(), 17U);
    for (const auto& [path, file] : files) {
        SCOPED_TRACE(path);
        const double rate = file["sample_rate"].real();
        const auto found = receive(load_samples(path), {}, { rate });
        const auto packets = file["packets"].items();
        ASSERT_EQ(found.size(), packets.size()); // None where the CRC is bad.
        for (const json& packet : packets) {
            EXPECT_EQ(found[0].psdu, packet["psdu"].hex());
            EXPECT_EQ(found[0].mode, dsss_mode_of(packet));
            EXPECT_NEAR(found[0].start + rate / 22e6, packet["start"].real(), rate / 1e7);
            const bool is_odd = path.find("alternate_seed") != std::string::npos;
            const int usual = found[0].mode.short_preamble ? 108 : 27;
            EXPECT_EQ(found[0].scrambler_seed, is_odd ? 117 : usual);
        }
    }
}

TEST_F(DsssReceiver, MeasuresEveryModeOnEveryPath)
{
    on_every_path([&] {
        for (const phy_mode& mode : dsss_modes()) {
            SCOPED_TRACE(label(mode));
            const octets psdu = frame(30);
            const int seed = 1 + static_cast<int>(d_random() % 90);
            const int gap = static_cast<int>(d_random() % 1200);
            d_air.clear();
            send(transmit(psdu, mode, seed), gap, 0.1F);
            shift(-70e3);
            add_noise(40);
            ASSERT_EQ(hear(1 << 30, { 20, false, true }), psdus{ psdu });
            const received_packet& packet = d_packets[0];
            EXPECT_EQ(packet.mode, mode);
            EXPECT_EQ(packet.scrambler_seed, seed);
            EXPECT_EQ(packet.start, gap + dsss::ringing_samples);
            EXPECT_EQ(packet.n_samples, waveform_size(30, mode, { false }));
            EXPECT_NEAR(packet.power, -20, 0.3);
            EXPECT_NEAR(packet.snr, 20, 1);
            EXPECT_NEAR(packet.evm, -21.5, 1.5); // The noise outside the band is gone.
            EXPECT_NEAR(packet.cfo, -70e3, 500);
            EXPECT_NEAR(std::abs(packet.csi.at(30)), 0.105, 0.005);
            EXPECT_NEAR(std::abs(packet.impulse_response.at(0)), 0.105, 0.005);
            ASSERT_EQ(packet.constellation.size(), 240U >> mode.mcs);
            for (const gr_complex point : packet.constellation) {
                ASSERT_LT(std::abs(std::pow(point, 4) - 1.0F), 0.6);
            }
        }
    });
}

TEST_F(DsssReceiver, IsWithin3dBOfTheIdeal)
{
    // Where an ideal coherent receiver loses 10% of 1024-octet packets.
    const double ideal[] = { -3.5, -0.5, 1.4, 4.4 };
    for (int mcs = 0; mcs < 4; ++mcs) {
        d_air.clear();
        psdus sent;
        for (int i = 0; i < 1 << mcs; ++i) {
            sent.push_back(frame(1024));
            send(transmit(sent.back(), dsss_mode(mcs, mcs > 0)), 200 + 97 * i);
        }
        shift(125e3);
        add_noise(ideal[mcs] + 3);
        EXPECT_EQ(hear(), sent) << mcs;
    }
}

TEST_F(DsssReceiver, HoldsTheLongestPacketThroughAPoorRadioAndEchoes)
{
    for (const auto& [mcs, ppm] :
         { std::pair(0, 50), { 2, -50 }, { 3, 50 }, { 3, -50 } }) {
        const octets psdu = frame(4095);
        const samples packet = transmit(psdu, dsss_mode(mcs), 7, {}, 40e6 + 40.0 * ppm);
        d_air.assign(packet.size() / 2 + 100, 0);
        for (std::size_t i = 0; i < packet.size(); i += 2) {
            d_air[i / 2 + 50] += 0.7F * packet[i];
            d_air[i / 2 + 52] += gr_complex(0.2F, 0.5F) * packet[i];
            d_air[i / 2 + 55] -= 0.3F * packet[i];
        }
        shift(2500.0 * ppm);
        add_noise(15);
        for (gr_complex& sample : d_air) { // DC above the signal, and 8 bits.
            sample = { std::round(10 * sample.real() + 30),
                       std::round(10 * sample.imag()) };
        }
        EXPECT_EQ(hear(), psdus{ psdu }) << mcs << " " << ppm;
    }
}

TEST_F(DsssReceiver, ReportsAnEchoInItsChannel)
{
    const samples packet = transmit(frame(30), dsss_mode(3));
    send(packet, 0);
    send(packet, 4 - static_cast<std::ptrdiff_t>(packet.size()), 0.5F);
    ASSERT_EQ(hear().size(), 1U);
    const received_packet& heard = d_packets[0];
    // The pulse is flat to 3.5 MHz, and the common phase is arbitrary.
    const auto expected = [&](int i) {
        return 1.0F + std::polar(0.5F, float(-2 * M_PI * heard.csi_tones[i] * 4 / 64));
    };
    for (int i = 16; i < 36; ++i) {
        EXPECT_LT(std::abs(heard.csi[i] / heard.csi[26] - expected(i) / expected(26)),
                  0.03);
    }
}

TEST_F(DsssReceiver, TakesAnyLevelAndWildValues)
{
    const octets psdu = frame(40);
    for (const float gain : { 1e-35F, 1.0F, 1e35F }) {
        d_air.clear();
        send(transmit(psdu, dsss_mode(1)), 0, gain);
        d_air[2500] = 3e38F;
        d_air[3300] = NAN;
        d_air[5000] = -3e38F;
        EXPECT_EQ(hear(), psdus{ psdu }) << gain;
    }
}

TEST_F(DsssReceiver, FindsAShortPreambleAnywhereEvenWithoutItsFirst16us)
{
    const octets psdu = frame(14);
    const samples packet = transmit(psdu, dsss_mode(3, true));
    for (int gap = 0; gap < 1500; gap += 23) {
        d_air.clear();
        send({ packet.begin() + 335, packet.end() }, gap);
        add_noise(12);
        ASSERT_EQ(hear(), psdus{ psdu }) << gap;
    }
}

TEST_F(DsssReceiver, GoesOnAfterABadPacketThatOnlyItsHeaderGaveAway)
{
    // After a long silence, with so little SYNC that the SFD can lie ahead of the probe.
    const samples bad = transmit(octets(14, 1), dsss_mode(3, true));
    const octets good = frame(14);
    for (int gap = 4000; gap < 5440; gap += 70) {
        d_air.clear();
        send({ bad.begin() + 600, bad.end() }, gap);
        send(transmit(good, dsss_mode(3, true)));
        ASSERT_EQ(hear(), psdus{ good }) << gap;
    }
}

TEST_F(DsssReceiver, CombinesAntennas)
{
    const octets psdu = frame(300);
    const samples packet = transmit(psdu, dsss_mode(3));
    for (const float gain : { 1.0F, -1.0F, 1.0F, -1.0F }) {
        send(packet, 0, gain);
    }
    add_noise(1.5);
    receiver_options options;
    EXPECT_TRUE(receive({ d_air.data(), packet.size() }, options).empty());
    d_air.resize(5 * packet.size()); // One antenna is dead.
    options.antennas = 5;
    const auto found = receive(d_air, options);
    ASSERT_EQ(found.size(), 1U);
    EXPECT_EQ(found[0].psdu, psdu);
    EXPECT_EQ(found[0].csi_raw.size(), 5 * 52U);
}

TEST_F(DsssReceiver, KeepsAMixedStreamWholeAndInOrderHoweverItIsCut)
{
    const phy_mode he = describe(ppdu_format::he).defaults;
    const phy_mode ofdm[] = {
        phy_mode::non_ht(7), phy_mode::ht(4), he, phy_mode::non_ht(0), phy_mode::ht(0)
    };
    psdus sent;
    for (const phy_mode& mode : dsss_modes()) {
        for (const phy_mode& each : { mode, ofdm[sent.size() % std::size(ofdm)] }) {
            sent.push_back(frame(14 + d_random() % 100));
            send(transmit(sent.back(), each), 0, sent.size() % 3 == 0 ? 10 : 1);
        }
    }
    add_noise(30);
    ASSERT_EQ(hear(), sent);
    const auto whole = d_packets;
    for (const std::size_t piece : { 7, 1000 }) {
        ASSERT_EQ(hear(piece), sent);
        EXPECT_EQ(d_counts, (tally{ { "frames", sent.size() } }));
        for (std::size_t i = 0; i < sent.size(); ++i) {
            EXPECT_EQ(d_packets[i].evm, whole[i].evm);
        }
    }
    receiver_options options;
    options.formats = { ppdu_format::dsss };
    EXPECT_EQ(hear(1000, options).size(), sent.size() / 2);
    options.formats = { ppdu_format::non_ht, ppdu_format::ht, ppdu_format::he };
    EXPECT_EQ(hear(1000, options).size(), sent.size() / 2);
}

TEST_F(DsssReceiver, OrdersOverlappingPacketsAlikeHoweverTheyAreCut)
{
    for (const int delay : { 300, 1200, 4500 }) {
        d_air.clear();
        send(transmit(frame(20), dsss_mode(0)));
        const auto size = static_cast<std::ptrdiff_t>(d_air.size());
        send(transmit(frame(14), phy_mode::non_ht(0)), delay - size, 2);
        const psdus whole = hear();
        EXPECT_EQ(whole.size(), 2U) << delay;
        EXPECT_EQ(hear(50), whole) << delay;
    }
}

TEST_F(DsssReceiver, CausesNoFalseOfdmPackets)
{
    // Echoes narrow the spectrum, and then the chips look like a preamble now and then.
    psdus sent;
    for (int mcs = 0; mcs < 4; ++mcs) {
        sent.push_back(frame(400 << mcs));
        const samples packet = transmit(sent.back(), dsss_mode(mcs, mcs > 0));
        send(packet);
        send(packet, 2 - static_cast<std::ptrdiff_t>(packet.size()), 0.7F);
        send(packet, 2 - static_cast<std::ptrdiff_t>(packet.size()), 0.3F);
    }
    add_noise(30);
    receiver_options options{ 20, true };
    options.formats = { ppdu_format::non_ht };
    hear(1 << 30, options);
    ASSERT_FALSE(d_counts.empty());
    options.formats = {};
    for (const auto& [piece, threads] :
         { std::pair(1 << 30, 1), { 50, 1 }, { 9000, 2 } }) {
        options.threads = threads;
        EXPECT_EQ(hear(piece, options), sent);
        EXPECT_EQ(d_counts, (tally{ { "frames", 4 } }));
    }
}

TEST_F(DsssReceiver, LeavesTheLossOfAStrongerOfdmPacketCounted)
{
    send(transmit(frame(100), dsss_mode(0)));
    send(transmit(octets(30, 1), phy_mode::non_ht(0)), -8000, 2.5F);
    add_noise(30);
    hear();
    EXPECT_EQ(d_counts, (tally{ { "frames", 1 }, { "bad_fcs", 1 } }));
}

TEST_F(DsssReceiver, GivesEachKindOfFrameWithItsLastSample)
{
    stream_receiver receiver;
    for (const phy_mode& mode : dsss_modes()) {
        EXPECT_EQ(receiver.process(transmit(frame(14), mode)).size(), 1U) << label(mode);
        EXPECT_EQ(receiver.process(transmit(frame(14), phy_mode::non_ht(7))).size(), 1U);
    }
}

TEST_F(DsssReceiver, HoldsNoOfdmFrameBackAfterAFalseAlarm)
{
    // Barker symbols that belong to no packet, wherever the probes may fall.
    const samples stray = transmit(frame(30), dsss_mode(0));
    for (int gap = 0; gap < 1500; gap += 61) {
        d_air.clear();
        send({ stray.end() - 300, stray.end() }, gap);
        send(transmit(frame(14), phy_mode::non_ht(7)), 0);
        ASSERT_EQ(stream_receiver().process(d_air).size(), 1U) << gap;
    }
}

TEST_F(DsssReceiver, IsNotBlindedByAFalseLength)
{
    // The next packets follow in step, so that the signal never seems to end.
    const samples liar =
        dsss_with_header(dsss::make_header(4095, 0), frame(5), dsss_mode(0));
    const psdus sent = { frame(20), frame(30) };
    for (int i = 0; i < 3; ++i) {
        send(liar, i == 0 ? 0 : -2 * dsss::ringing_samples);
    }
    send(transmit(sent[0], dsss_mode(0)), -2 * dsss::ringing_samples);
    send(transmit(sent[1], phy_mode::ht(3)));
    add_noise(25);
    for (const std::size_t piece : { 333, 1 << 30 }) {
        EXPECT_EQ(hear(piece), sent);
        EXPECT_EQ(d_counts, (tally{ { "frames", 2 }, { "overrun", 3 } }));
    }

    // Where the signal ends, the next frame need not wait for the length to run out.
    stream_receiver receiver;
    d_air.clear();
    send(liar);
    send(transmit(sent[1], phy_mode::ht(3)), 1500);
    add_noise(25);
    EXPECT_EQ(receiver.process(d_air).size(), 1U);
}

TEST_F(DsssReceiver, TimesAPacketAfreshAfterAPayloadThatLooksLikeSync)
{
    int lost = 0;
    for (const std::uint8_t fill : { 0x00, 0xff }) {
        const samples earlier = dsss_with_header({}, octets(40, fill), dsss_mode(0));
        for (int cut = 5000; cut < 8000; cut += 7) {
            const psdus sent = { frame(14) };
            d_air.assign(earlier.begin(), earlier.begin() + cut);
            send(transmit(sent[0], dsss_mode(3, cut % 2 == 0)), 0);
            add_noise(30);
            lost += hear(333) == sent ? 0 : 1;
        }
    }
    EXPECT_EQ(lost, 0);
}

TEST_F(DsssReceiver, DoesNotTakeAPayloadForAPacket)
{
    octets outer = dsss::packet_octets(frame(20), dsss_mode(0));
    append_fcs(outer);
    send(transmit(outer, dsss_mode(0)));
    EXPECT_EQ(hear(), psdus{ outer });
}

TEST_F(DsssReceiver, CountsEachLossOnce)
{
    octets damaged = frame(100);
    damaged[50] ^= 1;
    const phy_mode mode = dsss_mode(3, true);
    const samples whole = transmit(frame(500), mode);
    send(transmit(damaged, mode));
    send(dsss_with_header({ 110, 0, 9, 0, 1, 2 }, frame(12), mode));
    send(dsss_with_header(with_dsss_crc({ 110, 8, 9, 0 }), frame(12), mode));
    send({ whole.begin(), whole.begin() + 4000 });
    send({ whole.begin(), whole.begin() + 4000 }, 2000);
    add_noise(20);
    EXPECT_EQ(hear(500, { 20, true }), psdus{ damaged });
    EXPECT_EQ(d_counts,
              (tally{ { "bad_fcs", 1 },
                      { "bad_header", 1 },
                      { "unsupported", 1 },
                      { "cut_short", 2 } }));
}

TEST_F(DsssReceiver, HearsNothingInNoiseDcOrACarrier)
{
    receiver_options options;
    options.formats = { ppdu_format::dsss };
    for (const double snr : { 200, 20, -40 }) {
        for (const double hertz : { 0.0, 0.5e6, 1e6 }) {
            d_air.assign(20000, 1);
            shift(hertz);
            add_noise(snr);
            hear(1 << 30, options);
            EXPECT_EQ(d_counts, tally()) << snr << " " << hertz;
        }
    }
}

} // namespace
} // namespace gr::wlan::test
