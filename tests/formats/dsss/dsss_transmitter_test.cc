// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/dsss/dsss_air.h"
#include "formats/dsss/dsss_symbols.h"

#include <gnuradio/wlan/capture/radiotap.h>

namespace gr::wlan::test {
namespace {

TEST(DsssTransmitter, MatchesEverySampleOfAnotherTransmitter)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const auto files = dsss_files("libcrafter/dsss-tx-");
    ASSERT_EQ(files.size(), 7U);
    on_every_path([&] {
        for (const auto& [path, file] : files) {
            const json packet = file["packets"].items().at(0);
            const samples ours = transmit(packet["psdu"].hex(), dsss_mode_of(packet));
            const samples theirs = load_samples(path);
            // Their packet starts at sample 64, and their pulse has a peak of 0.48.
            const float scale = 0.48F * 127 * std::sqrt(1 - 0.35F / 4);
            float worst = 0;
            for (std::size_t i = 0; i < theirs.size(); ++i) {
                const std::size_t at = i - (64 - dsss::ringing_samples);
                const auto error = theirs[i] - (at < ours.size() ? scale * ours[at] : 0);
                worst =
                    std::max({ worst, std::abs(error.real()), std::abs(error.imag()) });
            }
            EXPECT_LT(worst, 0.501) << path;
        }
    });
}

TEST(DsssTransmitter, HasTheChipsAndHeadersOfSora)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const auto files = dsss_files("sora/");
    ASSERT_EQ(files.size(), 2U);
    for (const auto& [path, file] : files) {
        const json packet = file["packets"].items().at(0);
        const phy_mode mode = dsss_mode_of(packet);
        const octets psdu = packet["psdu"].hex();
        const auto header = dsss::make_header(static_cast<int>(psdu.size()), mode.mcs);
        EXPECT_EQ(octets(header.begin(), header.end()), packet["header"].hex());
        const samples ours = transmit(psdu, mode, default_seed, { false }, 44e6);
        const samples theirs = load_samples(path);
        float worst = 0;
        for (std::size_t i = 2; i < ours.size(); i += 4) {
            worst = std::max(worst, std::abs(theirs.at(i + 24) / -81.0F - ours[i]));
        }
        EXPECT_LT(worst, 0.3) << path;
    }
}

TEST(DsssHeader, HasTheStandardsExamples)
{
    EXPECT_EQ(dsss::make_header(24, 0),
              (dsss::header_octets{ 10, 0, 0xc0, 0, 0xda, 0xea }));
    for (int length = 1023; length <= 1026; ++length) {
        const auto header = dsss::make_header(length, 3);
        EXPECT_EQ(header[2] + 256 * header[3], length - 1023 + 744);
        EXPECT_EQ(header[1], length == 1026 ? 0x80 : 0);
    }
}

TEST(DsssHeader, GivesBackEveryLength)
{
    for (int mcs = 0; mcs < 4; ++mcs) {
        for (int length = 1; length <= 4095; ++length) {
            const auto fields = dsss::parse_header(dsss::make_header(length, mcs), false);
            ASSERT_TRUE(!fields.refusal && fields.mcs == mcs && fields.length == length)
                << mcs << " " << length;
        }
    }
}

TEST(DsssHeader, RefusesWhatCannotBeDecoded)
{
    const auto refusal = [](dsss::header_octets header, bool is_short = false) {
        return dsss::parse_header(with_dsss_crc(header), is_short).refusal;
    };
    EXPECT_EQ(refusal({ 110, 0x04, 100, 0 }), std::nullopt);      // Locked clocks.
    EXPECT_EQ(refusal({ 110, 0x08, 100, 0 }), loss::unsupported); // PBCC.
    EXPECT_EQ(refusal({ 220, 0, 100, 0 }), loss::unsupported);
    EXPECT_EQ(refusal({ 10, 0, 80, 0 }, true), loss::unsupported);
    EXPECT_EQ(refusal({ 10, 0, 0, 0 }), loss::bad_header);
    EXPECT_EQ(refusal({ 10, 0, 0, 0x80 }), loss::bad_header);
}

TEST(DsssTransmitter, StartsSyncAsTheStandardDoesUnlessGivenASeed)
{
    const auto sync = [](bool is_short, int seed) {
        data_encoder encoder;
        const packed_bits& bits = encoder.encode(octets(1), dsss_mode(1, is_short), seed);
        std::string text;
        for (std::size_t i = 0; i < 16; ++i) {
            text += bit_view(bits)[i] ? '1' : '0';
        }
        return text;
    };
    for (const int seed : { default_seed, 27, 127 }) {
        EXPECT_EQ(sync(false, seed), "0111111011101100");
    }
    EXPECT_EQ(sync(true, default_seed), "0001100110101001");
    EXPECT_NE(sync(false, 5), sync(false, 27));
}

TEST(DsssSymbols, AreDecidedAsAnExhaustiveSearchWould)
{
    std::mt19937 random(1);
    std::normal_distribution<float> normal;
    for (int round = 0; round < 24; ++round) {
        const int mcs = round % 4;
        const int size = dsss::symbol_chips(mcs);
        samples chips(dsss::block_symbols * size);
        for (gr_complex& chip : chips) {
            chip = { normal(random), normal(random) };
        }
        dsss::symbol decided[dsss::block_symbols];
        dsss::decide(chips.data(), dsss::block_symbols, mcs, decided);
        for (int i = 0; i < dsss::block_symbols; ++i) {
            const auto score = [&](dsss::symbol symbol) {
                samples word(size);
                dsss::spread(symbol, mcs, word.data());
                float sum = 0;
                for (int chip = 0; chip < size; ++chip) {
                    sum += (chips[i * size + chip] * std::conj(word[chip])).real();
                }
                return sum;
            };
            float best = 0;
            for (unsigned bits = 0; bits < 1U << dsss::symbol_bits(mcs); ++bits) {
                best = std::max(best, score(dsss::symbol_coder().encode(bits, mcs)));
            }
            ASSERT_NEAR(score(decided[i]), best, 1e-4) << mcs;
        }
    }
}

TEST(DsssMode, HasItsRatesAndLimits)
{
    const double rates[] = { 1, 2, 5.5, 11 };
    for (const phy_mode& mode : dsss_modes()) {
        EXPECT_EQ(mode.data_rate(), rates[mode.mcs]);
        const double microseconds =
            (mode.short_preamble ? 96 : 192) + 88 / mode.data_rate();
        EXPECT_EQ(waveform_size(11, mode, { false }), 20 * microseconds);
    }
    EXPECT_TRUE(refuses([] { dsss_mode(0, true).validate(); }, "only the long one"));
    EXPECT_TRUE(refuses([] { dsss_mode(4).validate(); }, "must be 0 to 3"));
    EXPECT_TRUE(refuses([] { dsss_mode(3).validate(4096); }, "must be 1 to 4095"));
}

TEST(DsssRadiotap, HasTheRateThePreambleAndTheCckFlag)
{
    radiotap_fields fields;
    fields.has_fcs = true;
    fields.frequency = 2437e6;
    fields.mode = dsss_mode(2, true);
    octets header = build_radiotap(fields);
    EXPECT_EQ(header, (octets{ 0, 0, 14, 0, 14, 0, 0, 0, 0x12, 11, 0x85, 9, 0xa0, 0 }));
    header[9] = 2; // Drivers set the flag at 1 Mb/s too.
    EXPECT_EQ(parse_radiotap(header).fields.mode, dsss_mode(0));
    fields.frequency = 0;
    for (const phy_mode& mode : dsss_modes()) {
        fields.mode = mode;
        EXPECT_EQ(build_radiotap(fields).size(), 10U);
        EXPECT_EQ(parse_radiotap(build_radiotap(fields)).fields.mode, mode);
    }
}

} // namespace
} // namespace gr::wlan::test
