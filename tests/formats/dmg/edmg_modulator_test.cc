// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/edmg.h"

#include <gnuradio/wlan/coding/scrambler.h>
#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>
#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>

#include <algorithm>

namespace gr::wlan::test {
namespace {

std::string chip_text(span<const std::complex<float>> chips)
{
    const samples values = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
    std::string text;
    for (const std::complex<float> chip : chips) {
        text += "+-jk?"[std::find(values.begin(), values.end(), chip) - values.begin()];
    }
    return text;
}

void expect_tones(const samples& tones,
                  std::size_t first,
                  const std::vector<json>& wanted)
{
    for (const json& pair : wanted) {
        const std::complex<float> tone = tones.at(first++) * std::sqrt(10.0F);
        EXPECT_NEAR(tone.real(), pair.items()[0].real(), 1e-5);
        EXPECT_NEAR(tone.imag(), pair.items()[1].real(), 1e-5);
    }
}

TEST(EdmgModulator, GuardsAreTheTabulatedSequences)
{
    const std::vector<json> families = edmg_table()["guards"].items();
    for (int ncb = 1; ncb <= 4; ++ncb) {
        const edmg_chips guards = edmg_guards(ncb, 8);
        for (int stream = 0; stream < 8; ++stream) {
            EXPECT_EQ(chip_text(guards[stream]),
                      families[ncb - 1].items()[stream].text());
        }
    }
}

TEST(EdmgModulator, MatchesTheComputedCases)
{
    int checked = 0;
    for (const json& example : edmg_table()["cases"].items()) {
        const edmg_mode mode = edmg_mode_of(example);
        SCOPED_TRACE(label(mode));
        const samples symbols = edmg_modulate(encode_edmg_case(example).coded, mode);
        if (example.has("streams_chips")) {
            std::string chips;
            for (const json& stream : example["streams_chips"].items()) {
                chips += stream.text();
            }
            EXPECT_EQ(chip_text(symbols), chips);
            ++checked;
        } else if (mode.phy == edmg_phy::ofdm) {
            const json last = example["last_stream_symbol_2"];
            const std::size_t end = symbols.size();
            expect_tones(symbols, end - mode.n_sd(), last["first_8_tones_iq"].items());
            expect_tones(
                symbols, end - mode.n_sd() / 2, last["their_partners_iq"].items());
            expect_tones(symbols, end - 1, { last["last_tone_iq"] });
            ++checked;
        }
    }
    EXPECT_EQ(checked, 7);
}

TEST(EdmgModulator, PairsTonesAsAnotherTransmitterDoes)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json pairs = edmg_outside()["qpsk_pairs"];
    const edmg_mode mode{ edmg_phy::ofdm };
    octets coded = pairs["input_hex"].hex();
    coded.resize(mode.coded_bits() / 8);
    const samples tones = edmg_modulate(all_bits_of(coded), mode);
    expect_tones(tones, 0, pairs["tone_k_iq"].items());
    expect_tones(tones, 168, pairs["tone_k_plus_half_iq"].items());
}

TEST(EdmgModulator, HalfOfAFirstHeaderIsThePublishedDmgHeader)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json published = edmg_outside()["dmg_sc"]["header"];
    octets header = published["scrambled_hex"].hex();
    header.resize(14);
    scramble(all_bits_of(header), header.data(), 1);
    const samples chips =
        edmg_modulate(edmg_first_header_a(all_bits_of(header), 1).coded, {});
    EXPECT_EQ(chip_text(chips).substr(0, 512), published["chips"].text().substr(0, 512));
}

TEST(EdmgModulator, DemodulatesEveryModeWithAnyTrailingGuard)
{
    std::mt19937 random(60);
    for (const edmg_mode& mode : edmg_modes()) {
        const octets bits = random_bits(random, mode.coded_bits());
        const edmg_guard_options guards{ {}, mode.nsts % 2 == 0, { samples(30, 1) } };
        const std::vector<float> soft =
            edmg_demodulate(edmg_modulate(pack_bits(bits), mode, guards), mode);
        const auto close = [](float value, int bit) {
            return std::abs(value - (2 * bit - 1)) < 1e-5;
        };
        EXPECT_TRUE(std::equal(soft.begin(), soft.end(), bits.begin(), bits.end(), close))
            << label(mode);
    }
}

TEST(EdmgModulator, EachOfdmSymbolHasItsOwnPilots)
{
    samples pilots(64);
    pilots[3 * 16 + 8] = 1; // The last symbol's, on tone 10.
    const samples out = edmg_ofdm_modulator(pilots, 96)
                            .modulate(samples(4 * 336), { edmg_phy::ofdm, 1, 2 });
    ASSERT_EQ(out.size(), 4U * 608);
    for (int n = 0; n < 4 * 608; ++n) {
        const double size = n < 3 * 608 ? 0 : 1 / std::sqrt(352.0);
        const auto wanted = std::polar(size, 2 * M_PI * 10 * (n % 608 - 96) / 512);
        ASSERT_LT(std::abs(std::complex<double>(out[n]) - wanted), 1e-6) << n;
    }
}

} // namespace
} // namespace gr::wlan::test
