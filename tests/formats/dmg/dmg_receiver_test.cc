// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_receiver.h"
#include "support/dmg.h"

#include <gnuradio/wlan/capture/resampler.h>
#include <gnuradio/wlan/formats/dmg/edmg_packet.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

namespace gr::wlan::test {
namespace {

using dmg::dmg_mode;
using dmg::edmg_sc_mode;
using named_counts = std::map<std::string, std::uint64_t>;

struct dmg_reception {
    std::vector<received_packet> frames;
    named_counts counts; //!< Those that are not zero.
};

dmg_reception receive_dmg(const samples& stream,
                          int oversample = 1,
                          std::size_t piece = 5000,
                          bool bad_fcs = false)
{
    const auto receiver = dmg::make_receiver({ dmg::channel_width, bad_fcs }, oversample);
    dmg_reception all;
    for (std::size_t done = 0; done < stream.size(); done += piece) {
        const gr_complex* const next = &stream[done];
        receiver->process(
            { &next, 1 }, std::min(piece, stream.size() - done), all.frames);
    }
    receiver->flush(all.frames);
    for (const auto& [name, count] : receiver->counts().named()) {
        if (count > 0) {
            all.counts[name] = count;
        }
    }
    return all;
}

struct dmg_air {
    double snr = 40;
    double cfo = 0; //!< Hz
    double ppm = 0;
    std::map<int, gr_complex> echoes = {}; //!< By delay in samples.
    int oversample = 1;

    samples
    operator()(const samples& packet, std::mt19937& random, int lead_in = 700) const
    {
        samples stream(lead_in + packet.size() + 400);
        std::copy(packet.begin(), packet.end(), stream.begin() + lead_in);
        for (const auto& [delay, gain] : echoes) {
            for (std::size_t i = 0; i < packet.size(); ++i) {
                stream[lead_in + delay + i] += gain * packet[i];
            }
        }
        if (ppm != 0) {
            stream = resampler(1, 1 / (1 + ppm * 1e-6), { 1, 32, 5 }).process(stream);
        }
        std::normal_distribution<float> noise(
            0, std::sqrt(oversample / 2.0) * std::pow(10, -snr / 20));
        const gr_complexd step =
            std::polar(1.0, 2 * M_PI * cfo / dmg::chip_rate / oversample);
        gr_complexd turn = 1;
        for (gr_complex& sample : stream) {
            sample = sample * gr_complex(turn *= step) +
                     gr_complex(noise(random), noise(random));
        }
        return stream;
    }
};

samples one_after_another(std::initializer_list<samples> parts)
{
    samples all;
    for (const samples& part : parts) {
        all.insert(all.end(), part.begin(), part.end());
    }
    return all;
}

TEST(DmgReceiver, DecodesTheHardwareRecordingAndTheOutsidePackets)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json expected = json::load(outside_file("dmg/expected.json"));
    for (const std::string file : { "rfsoc/loopback_mcs9.cs16",
                                    "mathworks/mcs12.cf32",
                                    "mathworks/mcs12_shaped.cf32",
                                    "annex/control.cs16" }) {
        SCOPED_TRACE(file);
        const int oversample = expected[file]["samples_per_chip"].integer();
        const auto frames =
            receive_dmg(load_samples(outside_file("dmg/" + file)), oversample, 999, true)
                .frames;
        const std::vector<json> packets = expected[file]["packets"].items();
        ASSERT_EQ(frames.size(), packets.size());
        for (std::size_t i = 0; i < frames.size(); ++i) {
            EXPECT_EQ(frames[i].psdu, packets[i]["psdu"].hex());
            EXPECT_EQ(frames[i].mode, dmg_mode(packets[i]["mcs"].integer()));
            EXPECT_EQ(frames[i].scrambler_seed, packets[i]["seed"].integer());
            EXPECT_NEAR(frames[i].start, packets[i]["start"].integer(), 2);
            EXPECT_LT(frames[i].evm, -24);
        }
    }
}

TEST(DmgReceiver, TakesEveryModeBackToBack)
{
    std::vector<phy_mode> modes{ dmg_mode(9, 1) };
    for (int mcs = 0; mcs <= 18; ++mcs) {
        modes.push_back(dmg_mode(std::min(mcs, 12), std::max(0, mcs - 12)));
    }
    for (int i = 0; i < 21 * 6; ++i) {
        modes.push_back(edmg_sc_mode(1 + i / 6));
        modes.back().guard = static_cast<guard_type>(i % 3);
        modes.back().long_ldpc = i % 2 == 1;
    }
    std::mt19937 random(1);
    std::vector<received_packet> sent;
    samples stream;
    for (const phy_mode& mode : modes) {
        received_packet& packet = sent.emplace_back();
        packet.psdu = dmg_frame(random, 14 + random() % 300);
        packet.start = static_cast<std::int64_t>(stream.size());
        const samples chips = transmit(packet.psdu, mode, 1 + random() % 127);
        packet.n_samples = static_cast<int>(chips.size());
        stream.insert(stream.end(), chips.begin(), chips.end());
    }
    const auto frames = receive(stream, { dmg::channel_width });
    ASSERT_EQ(frames.size(), sent.size());
    for (std::size_t i = 0; i < sent.size(); ++i) {
        EXPECT_EQ(frames[i].mode, modes[i]);
        EXPECT_EQ(frames[i].psdu, sent[i].psdu);
        EXPECT_EQ(frames[i].start, sent[i].start);
        EXPECT_EQ(frames[i].n_samples, sent[i].n_samples);
    }
}

TEST(DmgReceiver, GivesEachPpduOfAnAPpduHoweverTheStreamIsCut)
{
    std::mt19937 random(2);
    for (int guard = 0; guard < 3; ++guard) {
        std::vector<phy_mode> modes{ edmg_sc_mode(6), edmg_sc_mode(19), edmg_sc_mode(1) };
        for (phy_mode& mode : modes) {
            mode.guard = static_cast<guard_type>(guard);
        }
        const octets psdus[] = { dmg_frame(random, 200),
                                 dmg_frame(random, 901),
                                 dmg_frame(random, 30) };
        const samples stream = dmg_air{ 22, 1e6 }(transmit_a_ppdu(psdus, modes), random);
        const auto frames = receive_dmg(stream).frames;
        const auto again = receive_dmg(stream, 1, 37).frames;
        ASSERT_EQ(frames.size(), 3U);
        ASSERT_EQ(again.size(), 3U);
        for (int i = 0; i < 3; ++i) {
            EXPECT_EQ(frames[i].psdu, psdus[i]);
            EXPECT_EQ(frames[i].ppdu_index, i);
            EXPECT_EQ(frames[i].evm, again[i].evm);
        }
    }
}

TEST(DmgReceiver, FollowsCarrierClockAndEchoesWithoutTheStfsFirstQuarter)
{
    std::mt19937 random(3);
    const std::tuple<phy_mode, int, double> cases[] = { { dmg_mode(0), 150, -6 },
                                                        { dmg_mode(2), 3000, 5 },
                                                        { dmg_mode(12), 20000, 17 },
                                                        { edmg_sc_mode(19), 20000, 25 } };
    for (const auto& [mode, length, snr] : cases) {
        // At one sample a chip, aliasing is too much for 64-QAM under a drifting clock.
        for (int oversample = mode.n_bpsc() < 6 ? 1 : 2; oversample <= 2; ++oversample) {
            SCOPED_TRACE(std::to_string(mode.mcs) + " at " + std::to_string(oversample));
            const double sign = oversample == 1 ? 1 : -1;
            const octets psdu = dmg_frame(random, length);
            samples packet = transmit(psdu, mode, 9, { false, oversample });
            std::fill_n(packet.begin(), (mode.mcs == 0 ? 1600 : 544) * oversample, 0);
            const dmg_air air{ snr,
                               sign * 2.4e6,
                               sign * 40,
                               { { 7, { 0, 0.3F } }, { 50 * oversample, -0.4F } },
                               oversample };
            const auto frames = receive_dmg(air(packet, random), oversample).frames;
            ASSERT_EQ(frames.size(), 1U);
            EXPECT_EQ(frames[0].psdu, psdu);
            EXPECT_NEAR(frames[0].cfo, air.cfo, 3e4);
            EXPECT_NEAR(frames[0].start, 700, 1);
        }
    }
}

TEST(DmgReceiver, FindsWeakControlPacketsAtEitherSampleRate)
{
    // With a known channel, 10% are lost at -12.9 dB.
    std::mt19937 random(9);
    for (int oversample = 1; oversample <= 2; ++oversample) {
        const samples packet =
            transmit(dmg_frame(random, 14), dmg_mode(0), 9, { false, oversample });
        const dmg_air air{ -11.4, 2.4e6, 0, {}, oversample };
        std::size_t n_frames = 0;
        for (int trial = 0; trial < 20; ++trial) {
            n_frames += receive_dmg(air(packet, random, 700 + 13 * trial), oversample)
                            .frames.size();
        }
        EXPECT_GE(n_frames, 18U) << oversample;
    }
}

TEST(DmgReceiver, TakesAnEchoAtTheEndOfEachGuard)
{
    std::mt19937 random(6);
    phy_mode mode = edmg_sc_mode(12);
    for (const auto& [guard, delay] : { std::pair(guard_type::short_guard, 32),
                                        { guard_type::normal, 64 },
                                        { guard_type::long_guard, 128 } }) {
        mode.guard = guard;
        const samples packet = transmit(dmg_frame(random, 300), mode);
        for (int trial = 0; trial < 8; ++trial) {
            const dmg_air air{
                18,
                0,
                0,
                { { delay, std::polar(trial % 2 == 0 ? 0.7F : 1.4F, 1.0F * trial) } }
            };
            EXPECT_EQ(receive_dmg(air(packet, random)).frames.size(), 1U) << delay;
        }
    }
}

TEST(DmgReceiver, ReportsTheImpulseResponseUnderADcOffset)
{
    std::mt19937 random(4);
    const dmg_air air{ 25, 0, 0, { { -3, 0.5F }, { 40, { 0, 0.25F } } } };
    samples stream = air(transmit(dmg_frame(random, 500), dmg_mode(12)), random);
    for (gr_complex& sample : stream) {
        sample = 0.01F * (sample + gr_complex(0.5F, 0.2F));
    }
    const auto frames = receive_dmg(stream).frames;
    ASSERT_EQ(frames.size(), 1U);
    EXPECT_EQ(frames[0].start, 697);
    EXPECT_NEAR(frames[0].power, -40 + 1.18, 0.2);
    EXPECT_NEAR(frames[0].snr, 25 + 1.18, 0.7);
    samples taps(128);
    taps[0] = 0.5F;
    taps[3] = 1;
    taps[43] = { 0, 0.25F };
    for (int delay = 0; delay < 128; ++delay) {
        EXPECT_LT(std::abs(100.0F * frames[0].impulse_response.at(delay) - taps[delay]),
                  0.03);
    }
}

TEST(DmgReceiver, PassesOverTrainingAndItsPadding)
{
    using namespace dmg;
    std::mt19937 random(7);
    const octets psdu = dmg_frame(random, 100);
    const std::uint64_t header =
        with_hcs(sc_header({ dmg_mode(2), 100 }, 5) | sc_field::training(3), 6);
    // The PSDU takes 5 of the 18 blocks.
    EXPECT_EQ(read_sc_header(header).training_chips, 13 * 512 + 3 * 4992);
    EXPECT_EQ(read_sc_header(with_hcs(header | sc_field::tracking_request(1), 6))
                  .training_chips,
              0);

    octets padded = psdu;
    padded.resize(12 * 42);
    samples packet = forged_packet(padded, dmg_mode(2), header);
    append_pattern(guard_pair(), std::string(3 * 4 * 5, 'A'), packet);
    for (int unit = 0; unit < 3; ++unit) {
        append_pattern(training_pair(), cef_pattern, packet);
        append_pattern(training_pair(), "AbABAAbABAAbABAAbABA", packet);
    }
    ASSERT_EQ(packet.size(), 4416U + 18 * 512 + 3 * 4992);
    const dmg_reception all =
        receive_dmg(dmg_air{ 10 }(one_after_another({ packet, packet }), random));
    EXPECT_EQ(all.counts, (named_counts{ { "frames", 2 } }));
}

TEST(DmgReceiver, ReadsADmgHeaderThatFollowsData)
{
    using namespace dmg;
    std::mt19937 random(8);
    const octets psdus[] = { dmg_frame(random, 300), dmg_frame(random, 70) };
    samples first =
        forged_packet(psdus[0],
                      dmg_mode(7),
                      sc_header({ dmg_mode(7), 300 }, 5) | sc_field::additional_ppdu(1));
    first.resize(first.size() - header_guard_chips);
    const samples second = transmit(psdus[1], dmg_mode(11), 9);
    const samples packet = one_after_another(
        { first, { second.begin() + sc_preamble_chips, second.end() } });
    const auto frames = receive_dmg(dmg_air{ 20, 1e6 }(packet, random)).frames;
    ASSERT_EQ(frames.size(), 2U);
    for (int i = 0; i < 2; ++i) {
        EXPECT_EQ(frames[i].psdu, psdus[i]);
        EXPECT_EQ(frames[i].ppdu_index, i);
    }
}

TEST(DmgReceiver, CountsEachLossByItsReasonAndTakesTheNextPacket)
{
    using namespace dmg;
    std::mt19937 random(5);
    const octets psdu = dmg_frame(random, 1000);
    const samples good = transmit(psdu, dmg_mode(7));
    const ppdu part{ edmg_sc_mode(7), 1000 };
    const std::uint64_t l = l_header({ &part, 1 }, 1);
    const auto with_header = [&](std::uint64_t header) {
        return forged_packet(psdu, dmg_mode(7), sc_field::seed(1) | header);
    };
    const auto with_field = [&](const char* name, int value) {
        edmg_fields fields = edmg_unpack_fields(header_a(part, false));
        fields[name] = value;
        return forged_packet(psdu, part.mode, l, { edmg_pack_fields(fields) });
    };
    const auto with_l_bit = [&](int bit) {
        return forged_packet(
            psdu, part.mode, l ^ (1ULL << bit), { header_a(part, false) });
    };
    const auto scrambled = [&](samples packet, int first, int count) {
        std::shuffle(&packet[first], &packet[first + count], random);
        return packet;
    };
    const samples control = transmit(dmg_frame(random, 100), dmg_mode(0));
    const samples half(good.begin(), good.begin() + 7000);
    const std::pair<const char*, samples> cases[] = {
        { "unsupported", with_header(sc_field::mcs(20) | sc_field::length(1000)) },
        { "bad_header", with_header(sc_field::mcs(1) | sc_field::length(262143)) },
        { "bad_header", with_header(sc_field::mcs(7)) },
        { "bad_header", scrambled(good, 3392, 960) },
        { "bad_header",
          one_after_another({ { control.begin(), control.begin() + 7552 },
                              { control.begin() + 20000, control.end() } }) },
        { "bad_header", with_field("psdu_length", 4000000) },
        { "more_streams", with_field("n_ss", 2) },
        { "too_wide", with_field("bw", 3) },
        { "unsupported", with_field("pi2_8psk", 1) },
        { "unsupported", with_field("base_mcs", 22) },
        // The L-Header's bandwidth, SC and one-stream bits.
        { "too_wide", with_l_bit(12) },
        { "unsupported", with_l_bit(39) },
        { "more_streams", with_l_bit(40) },
        { "bad_fcs", scrambled(good, 4416 + 1024, 448) },
        { "cut_short", one_after_another({ half, samples(6000) }) },
        { "overrun", half },
    };
    for (const auto& [reason, packet] : cases) {
        const dmg_reception all =
            receive_dmg(dmg_air{ 20 }(one_after_another({ packet, good }), random));
        EXPECT_EQ(all.counts, (named_counts{ { "frames", 1 }, { reason, 1 } }))
            << packet.size() << " samples";
    }
    EXPECT_EQ(receive_dmg(half).counts, (named_counts{ { "cut_short", 1 } }));
    EXPECT_EQ(receive_dmg(dmg_air{ 0 }(samples(300000), random)).counts, named_counts{});
}

} // namespace
} // namespace gr::wlan::test
