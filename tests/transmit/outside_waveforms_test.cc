// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/formats/signal_fields.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <algorithm>

// Our waveforms against those that other people's transmitters made.

namespace gr::wlan::test {
namespace {

struct reference {
    std::string file;
    samples expected;
    octets psdu;
    phy_mode mode;
    int seed;
};

std::vector<reference> references(const std::string& folder)
{
    std::vector<reference> found;
    for (const json& entry : json::load(outside_file("ofdm/expected.json")).items()) {
        const std::string file = entry["file"].text();
        if (file.rfind(folder, 0) != 0) {
            continue;
        }
        const json packet = entry["packets"].items().at(0);
        const octets psdu = packet["psdu_hex"].hex();
        phy_mode mode = phy_mode::non_ht(5);
        if (packet["format"].text() == "ht") {
            mode = phy_mode::ht(packet["mcs"].integer(),
                                parse_coding(packet["coding"].text()));
            mode.stbc = packet["stbc"].integer();
            mode.short_gi = packet["short_gi"].flag();
            EXPECT_EQ(ppdu_timing::from_mode(psdu.size(), mode).l_length,
                      packet["l_length"].integer());
        }
        found.push_back({ file,
                          load_samples(outside_file("ofdm/" + file)),
                          psdu,
                          mode,
                          packet["scrambler_seed"].integer() });
    }
    return found;
}

//! The largest difference in I or Q between \p gain times ours and theirs.
float worst_error(span<const std::complex<float>> ours, float gain, const samples& theirs)
{
    EXPECT_EQ(ours.size(), theirs.size());
    float worst = 0;
    for (std::size_t i = 0; i < std::min(ours.size(), theirs.size()); ++i) {
        const std::complex<float> error = gain * ours[i] - theirs[i];
        worst = std::max({ worst, std::abs(error.real()), std::abs(error.imag()) });
    }
    return worst;
}

TEST(OutsideWaveforms, StandardsExamplePacket)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const auto cases = references("annex/");
    ASSERT_EQ(cases.size(), 2U);
    for (const reference& c : cases) {
        const samples ours = transmit(c.psdu, c.mode, c.seed);
        // The table's rounding, and that of a float.
        EXPECT_LE(worst_error(ours, std::sqrt(52.0F) / 64, c.expected), 0.0005 + 1e-7)
            << c.file;
    }
}

TEST(OutsideWaveforms, TaskGroupGenerator)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const auto cases = references("tgn/");
    ASSERT_EQ(cases.size(), 11U);
    on_every_path([&] {
        for (const reference& c : cases) {
            const samples ours = transmit(c.psdu, c.mode, c.seed, { false });
            EXPECT_LE(worst_error(ours, 1, c.expected), 1e-6) << c.file;
        }
    });
}

TEST(OutsideWaveforms, NationalInstrumentsTwoChains)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const reference c = references("ni/").at(0);
    const samples both = transmit(c.psdu, c.mode, c.seed);
    const span<const std::complex<float>> ours(both);
    const samples second = load_samples(outside_file("ofdm/ni/ht_mcs13_chain1.cf32"));
    EXPECT_LE(worst_error(ours.first(7201), 0.46839853F, c.expected), 1e-6);
    EXPECT_LE(worst_error(ours.subspan(7201), 0.46477112F, second), 1e-6);
}

TEST(OutsideWaveforms, SpaceTimeBlockCode)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const auto cases = references("stbc/");
    ASSERT_EQ(cases.size(), 3U);
    for (const reference& c : cases) {
        const samples chains = transmit(c.psdu, c.mode, c.seed, { false });
        const std::size_t size = chains.size() / 2;
        samples mixed(37 + size + 64);
        for (std::size_t i = 0; i < size; ++i) {
            const float gain = 300 * std::sqrt(i < 640 ? 52.0F : 56.0F) / 64;
            mixed[37 + i] =
                gain * (chains[i] + std::complex<float>(0.45, 0.2) * chains[size + i]);
        }
        // The files are rounded to whole numbers.
        EXPECT_LE(worst_error(mixed, 1, c.expected), 0.5001) << c.file;
    }
}

} // namespace
} // namespace gr::wlan::test
