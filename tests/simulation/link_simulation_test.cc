// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/packet_plan.h"
#include "ofdm/mapper.h"
#include "simulation/channels.h"
#include "simulation/packet_channel.h"
#include "support/testing.h"

#include <gnuradio/wlan/formats/named_mode.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <cmath>

namespace gr::wlan::test {
namespace {

waveform_link
link_with(const phy_mode& mode, double delay_spread, const samples& taps = {})
{
    waveform_link link;
    link.mode = mode;
    link.length = 60;
    link.delay_spread = delay_spread;
    link.taps = taps;
    return link;
}

TEST(Channels, BpskAndQpskGiveTrueLikelihoodRatios)
{
    std::mt19937 random(1);
    const packed_bits bits = pack_bits(random_bits(random, 104 * 1001 + 3));
    for (const int mcs : { 0, 1 }) {
        const double es_n0 = 1.5;
        constellation_channel channel(phy_mode::ht(mcs), 1 / es_n0);
        const auto soft = channel.pass(bits, 5);
        double wrong = 0;
        double mean = 0;
        for (std::size_t i = 0; i < bits.size; ++i) {
            const float agreeing = bit_view(bits)[i] ? soft[i] : -soft[i];
            wrong += agreeing < 0 ? 1 : 0;
            mean += agreeing / bits.size;
        }
        const double per_bit = es_n0 / (mcs + 1);
        EXPECT_NEAR(wrong / bits.size, std::erfc(std::sqrt(per_bit)) / 2, 0.003);
        EXPECT_NEAR(mean, 4 * per_bit, 0.04);
    }
}

TEST(Channels, QamRatiosEqualASearchOfAllPoints)
{
    std::mt19937 random(2);
    constexpr float noise_power = 0.1F;
    for (const phy_mode& mode : { phy_mode::ht(3),
                                  phy_mode::non_ht(7),
                                  phy_mode::ht(12, fec_coding::bcc, 40),
                                  phy_mode::ht(31) }) {
        SCOPED_TRACE(label(mode));
        const packed_bits bits = pack_bits(random_bits(random, 2 * mode.n_cbps()));
        constellation_channel channel(mode, noise_power);
        const auto soft = channel.pass(bits, 9);
        samples points = ppdu_modulator::points(bits, mode);
        add_complex_noise(9, noise_power, points);

        for (std::size_t i = 0; i < points.size(); ++i) {
            const auto& order = layout_of(mode).order->streams[i / mode.n_sd() / 2];
            const std::size_t first = i / mode.n_sd() % 2 * mode.n_cbps();
            for (int bit = 0; bit < mode.n_bpsc(); ++bit) {
                float nearest[2] = { 99, 99 };
                for (int index = 0; index < 1 << mode.n_bpsc(); ++index) {
                    const auto ideal = constellation_for(mode.n_bpsc())[index];
                    float& distance = nearest[index >> bit & 1];
                    distance = std::min(distance, std::norm(points[i] - ideal));
                }
                ASSERT_NEAR(soft[first + order[i % mode.n_sd() * mode.n_bpsc() + bit]],
                            (nearest[0] - nearest[1]) / noise_power,
                            1e-3);
            }
        }
    }
}

TEST(Channels, DcmAddsTheRatiosOfTwoTonesWithHalfTheEnergyEach)
{
    std::mt19937 random(3);
    constexpr float noise_power = 0.05F;
    const phy_mode mode = named_mode("he", { { "mcs", 3 }, { "dcm", true } });
    const packed_bits bits = pack_bits(random_bits(random, mode.n_cbps()));
    constellation_channel channel(mode, noise_power);
    const auto soft = channel.pass(bits, 9);
    samples points = ppdu_modulator::points(bits, mode);
    add_complex_noise(9, 2 * noise_power, points);

    std::vector<float> wanted(bits.size);
    for (std::size_t i = 0; i < 4 * points.size(); ++i) {
        float nearest[2] = { 99, 99 };
        for (int index = 0; index < 16; ++index) {
            float& distance = nearest[index >> i % 4 & 1];
            distance = std::min(distance,
                                std::norm(points[i / 4] - constellation_for(4)[index]));
        }
        wanted[layout_of(mode).order->streams[0][i]] +=
            (nearest[0] - nearest[1]) / (2 * noise_power);
    }
    ASSERT_EQ(soft.size(), wanted.size());
    for (std::size_t i = 0; i < wanted.size(); ++i) {
        ASSERT_NEAR(soft[i], wanted[i], 1e-3) << i;
    }
}

TEST(Channels, FadingHasUnitPowerAndTheSpreadAskedFor)
{
    constexpr int draws = 5000;
    for (const auto& [bandwidth, spread] :
         { std::pair{ 20, 15 }, { 20, 200 }, { 40, 50 } }) {
        const auto channel =
            channel_of(link_with(phy_mode::ht(0, fec_coding::bcc, bandwidth), spread));
        double moments[3] = {};
        for (int key = 0; key < draws; ++key) {
            const auto taps = channel->draw(key);
            for (std::size_t tap = 0; tap < taps.size(); ++tap) {
                for (int n = 0; n < 3; ++n) {
                    moments[n] +=
                        std::norm(taps[tap]) * std::pow(1e3 * tap / bandwidth, n);
                }
            }
        }
        EXPECT_NEAR(moments[0] / draws, 1, 0.04);
        const double mean = moments[1] / moments[0];
        EXPECT_NEAR(
            std::sqrt(moments[2] / moments[0] - mean * mean), spread, 0.03 * spread);
    }
}

TEST(Channels, FixedTapsConvolveAtUnitEnergy)
{
    const auto channel = channel_of(link_with(phy_mode::ht(0), 0, { 3, 0, { 0, 4 } }));
    const std::complex<float> carrier = channel->draw(1)[0] / 0.6F;
    EXPECT_NEAR(std::abs(carrier), 1, 1e-6);
    const samples sent = { 1, { 0, 2 } };
    const samples expected = { 0.6F, { 0, 1.2F }, { 0, 0.8F }, -1.6F };
    samples received(4);
    channel->pass(sent, received.data(), 4);
    for (std::size_t i = 0; i < 4; ++i) {
        EXPECT_LT(std::abs(received[i] - expected[i] * carrier), 1e-6) << i;
    }
}

TEST(Channels, EachAntennaGetsTheSumOfItsResponses)
{
    constexpr std::size_t size = 30, stride = 100;
    samples sent(2 * size);
    add_complex_noise(1, 1, sent);
    for (const bool standard : { false, true }) {
        waveform_link link = link_with(phy_mode::ht(8), standard ? 0 : 50);
        link.antennas = 3;
        link.ideal = true;
        link.channel = standard ? std::optional(fading_options{ "tgn_e" }) : std::nullopt;
        const auto channel = channel_of(link);
        const auto taps = channel->draw(7);
        const std::size_t n_taps = taps.size() / 6;
        samples received(3 * stride);
        samples expected(3 * stride);
        channel->pass(sent, received.data(), stride);
        for (std::size_t tap = 0; tap < taps.size(); ++tap) {
            const std::size_t pair = tap / n_taps;
            for (std::size_t i = 0; i < size; ++i) {
                expected[pair / 2 * stride + tap % n_taps + i] +=
                    taps[tap] * sent[pair % 2 * size + i];
            }
        }
        for (std::size_t i = 0; i < expected.size(); ++i) {
            ASSERT_LT(std::abs(received[i] - expected[i]), 1e-5) << i;
        }
    }
}

TEST(Channels, WithoutFadingTheStreamsDoNotInterfere)
{
    waveform_link link = link_with(phy_mode::ht(16), 0);
    link.antennas = 4;
    const auto channel = channel_of(link);
    const auto h = channel->draw(1);
    for (int pair = 0; pair < 9; ++pair) {
        gr_complex product;
        for (int rx = 0; rx < 4; ++rx) {
            product += h[3 * rx + pair / 3] * std::conj(h[3 * rx + pair % 3]);
        }
        EXPECT_NEAR(std::abs(product), pair / 3 == pair % 3 ? 4 : 0, 1e-5);
    }
}

template <typename Link>
void expect_any_cut_alike(const Link& link, double snr)
{
    const auto whole = simulate(link, { snr, 3, 0, 40 });
    int bad = 0;
    for (const auto& [first, count] :
         { std::pair{ 0U, 1U }, { 1, 18 }, { 19, 2 }, { 21, 19 } }) {
        const auto part = simulate(link, { snr, 3, first, count });
        ASSERT_EQ(part.size(), count);
        for (std::size_t i = 0; i < count; ++i) {
            EXPECT_EQ(part[i].bits, whole[first + i].bits);
            EXPECT_EQ(part[i].bit_errors, whole[first + i].bit_errors);
            EXPECT_EQ(part[i].iterations, whole[first + i].iterations);
            bad += part[i].bits == 0 || part[i].bit_errors > 0 ? 1 : 0;
        }
    }
    EXPECT_GT(bad, 3);
    EXPECT_LT(bad, 37);
}

TEST(LinkSimulation, AFrameFaresAlikeInAnyBatch)
{
    expect_any_cut_alike(code_link{ ldpc_code::ht(648, { 1, 2 }), {} }, -2);
    expect_any_cut_alike(psdu_link{ phy_mode::ht(12, fec_coding::bcc), 100, {} }, 10.5);
    waveform_link link = link_with(phy_mode::ht(0), 50);
    link.cfo = 1e5;
    expect_any_cut_alike(link, 0);
    link.delay_spread = 0;
    link.channel = { "tgn_d" };
    link.antennas = 2;
    expect_any_cut_alike(link, -3);
}

template <typename Link>
int bad_frames(const Link& link, double snr, std::size_t count)
{
    int bad = 0;
    for (const frame_outcome& outcome : simulate(link, { snr, 1, 0, count })) {
        bad += outcome.bits == 0 || outcome.bit_errors > 0 ? 1 : 0;
    }
    return bad;
}

TEST(LinkSimulation, BothLinksAgreeOnEsN0WithDcm)
{
    for (const auto& [mcs, es_n0] : { std::pair{ 0, -2.0 }, { 3, 6.0 } }) {
        const phy_mode mode = named_mode("he", { { "mcs", mcs }, { "dcm", true } });
        waveform_link whole = link_with(mode, 0);
        whole.ideal = true;
        const psdu_link bare{ mode, whole.length, {} };
        const double snr = es_n0 - 10 * std::log10(data_dft_size(mode) / mode.n_tone());
        // The curves fall within 2.5 dB of that point, so an error of 3 dB cannot pass.
        EXPECT_GE(bad_frames(bare, es_n0 - 2.5, 20), 18) << mcs;
        EXPECT_GE(bad_frames(whole, snr - 2.5, 20), 18) << mcs;
        EXPECT_LE(bad_frames(bare, es_n0 + 2, 20), 1) << mcs;
        EXPECT_LE(bad_frames(whole, snr + 2, 20), 1) << mcs;
    }
}

TEST(LinkSimulation, AnAmpduIsComparedFromItsFirstOctet)
{
    for (const char* format : { "ht", "vht", "he" }) {
        for (const bool aggregation : { false, true }) {
            waveform_link link =
                link_with(named_mode(format, { { "aggregation", aggregation } }), 0);
            for (const bool ideal : { false, true }) {
                link.ideal = ideal;
                EXPECT_EQ(bad_frames(link, 30, 2), 0) << format << aggregation << ideal;
            }
        }
    }
}

TEST(LinkSimulation, RefusesAChannelThatItCannotMake)
{
    const auto refused = [](const waveform_link& link, const char* words) {
        return refuses([&] { simulate(link, {}); }, words);
    };
    const phy_mode mode = phy_mode::ht(0);
    EXPECT_TRUE(refused(link_with(mode, 201), "0 to 200"));
    EXPECT_TRUE(refused(link_with(mode, NAN), "delay_spread"));
    EXPECT_TRUE(refused(link_with(mode, 50, { 1 }), "both"));
    EXPECT_TRUE(refused(link_with(mode, 0, samples(18, 1)), "only 17"));
    EXPECT_TRUE(refused(link_with(mode, 0, samples(2, 0)), "energy"));
    EXPECT_TRUE(refused(link_with(phy_mode::ht(8), 0), "one antenna"));
    EXPECT_TRUE(refuses([&] { simulate(link_with(mode, 0), { NAN, 0, 0, 1 }); }, "snr"));
}

} // namespace
} // namespace gr::wlan::test
