// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/edmg.h"

#include <gnuradio/wlan/formats/dmg/edmg_header_decoder.h>
#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>

#include <algorithm>
#include <cmath>

namespace gr::wlan::test {
namespace {

octets hex_joined(const std::vector<json>& parts)
{
    octets all;
    for (const json& part : parts) {
        const octets values = part.hex();
        all.insert(all.end(), values.begin(), values.end());
    }
    return all;
}

octets octets_at(const packed_bits& bits, std::size_t first, std::size_t count)
{
    return { &bits.octets.at(first), &bits.octets.at(first + count - 1) + 1 };
}

void expect_computed_stages(const json& example)
{
    SCOPED_TRACE(label(edmg_mode_of(example)));
    const edmg_header_stages all = encode_edmg_case(example);
    EXPECT_EQ(all.state, example["state_after"].integer());
    EXPECT_EQ(octets_at(all.encoded, 63, 21), example["p1_hex"].hex());
    EXPECT_EQ(octets_at(all.encoded, 84 + 63, 21), example["p2_hex"].hex());
    EXPECT_EQ(all.copies.octets, hex_joined({ example["c1_hex"], example["c2_hex"] }));
    EXPECT_EQ(all.coded.octets, hex_joined(example["streams_hex"].items()));
}

TEST(EdmgHeader, MatchesTheComputedCasesOnEveryPath)
{
    const std::vector<json> cases = edmg_table()["cases"].items();
    ASSERT_EQ(cases.size(), 10U);
    on_every_path(
        [&] { std::for_each(cases.begin(), cases.end(), expect_computed_stages); });
}

TEST(EdmgHeader, MatchesOtherImplementationsStageByStage)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    for (const json& example : edmg_outside()["header_a"]["cases"].items()) {
        expect_computed_stages(example);
        const edmg_header_stages all = encode_edmg_case(example);
        EXPECT_EQ(all.data.octets,
                  hex_joined({ example["header_hex"], example["hcs_hex"] }));
        EXPECT_EQ(all.scrambled.octets, example["bq_hex"].hex());
        const octets header_b = example["header_b_encoder_hex"].hex();
        EXPECT_EQ(octets_at(all.coded, 0, header_b.size()), header_b);
    }
}

TEST(EdmgHeader, PartsMatchOutsideValues)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json vectors = edmg_outside();
    for (const json& example : vectors["hcs"].items()) {
        const octets hcs = example["hcs_hex"].hex();
        EXPECT_EQ(dmg_hcs(example["input_hex"].hex()), hcs[0] | (hcs[1] << 8));
    }
    EXPECT_EQ(unpack_bits(edmg_pn_sequence(127)),
              vectors["second_pn"]["period_bits"].bits());
    for (const json& example : vectors["ldpc"].items()) {
        const auto code = ldpc_code::dmg(example["n"].integer(),
                                         code_rate::parse(example["rate"].text()));
        const octets published = unpack_bits(all_bits_of(example["codeword_hex"].hex()));
        octets codeword(code.n());
        code.encode(span<const std::uint8_t>(published).first(code.k()), codeword);
        EXPECT_EQ(codeword, published) << code.n() << " " << code.rate().to_string();
    }
}

TEST(EdmgHeader, HcsAndMaskHaveTheirCheckValues)
{
    EXPECT_EQ(dmg_hcs(octets{ '1', '2', '3', '4', '5', '6', '7', '8', '9' }), 0x906E);
    EXPECT_EQ(edmg_pn_sequence(32).octets, (octets{ 0x2A, 0x73, 0x97, 0xC6 }));
}

TEST(EdmgHeader, RefusesBadArguments)
{
    const auto encode = [](std::size_t size, int state, edmg_mode mode) {
        return [=] { edmg_header_a(all_bits_of(octets(size)), state, mode); };
    };
    EXPECT_TRUE(refuses(encode(16, 1, {}), "has 128 bits, but must have 112"));
    EXPECT_TRUE(refuses(encode(14, 0, {}), "state is 0"));
    EXPECT_TRUE(refuses(encode(14, 1, { edmg_phy::ofdm, 5, 1 }), "ncb is 5"));
    EXPECT_TRUE(refuses(encode(14, 1, { edmg_phy::sc, 1, 9 }), "nsts is 9"));
    EXPECT_TRUE(
        refuses([] { edmg_header_a_decoder().decode(std::vector<float>(895), 1); },
                "895 soft values, but must have 896"));
}

TEST(EdmgFirstHeader, MatchesTheComputedCase)
{
    const json example = edmg_table()["first_ppdu"];
    const edmg_header_stages all = edmg_first_header_a(
        all_bits_of(example["header_hex"].hex()), example["state"].integer());
    EXPECT_EQ(all.coded.octets, hex_joined(example["blocks_hex"].items()));
    EXPECT_EQ(all.state, example["state_after"].integer());
}

TEST(EdmgFields, CoverTheHeaderOnceAndComeBack)
{
    int next = 0;
    for (const edmg_field& field : edmg_field_layout()) {
        SCOPED_TRACE(field.name);
        EXPECT_EQ(field.start, next);
        next += field.width;
        const std::int64_t most = field.lowest + (1 << field.width) - 1;
        EXPECT_TRUE(refuses(
            [&] {
                edmg_pack_fields({ { field.name, most + 1 } });
            },
            field.name));
        if (field.start > 0) {
            const packed_bits header = edmg_pack_fields({ { field.name, most } });
            octets ones(edmg_header_bits);
            std::fill_n(&ones[field.start], field.width, 1);
            EXPECT_EQ(unpack_bits(header), ones);
            EXPECT_EQ(edmg_unpack_fields(header).at(field.name), most);
        }
    }
    EXPECT_EQ(next, 112);
}

class EdmgDecoder : public ::testing::Test
{
protected:
    //! Encodes a new random header, as values of +-1 plus noise.
    std::vector<float> send(const edmg_mode& mode, float sigma = 0)
    {
        header = all_bits_of(random_octets(random, 14));
        state = static_cast<int>(random() % 127 + 1);
        std::normal_distribution<float> noise;
        std::vector<float> soft;
        for (const int bit : unpack_bits(edmg_header_a(header, state, mode).coded)) {
            soft.push_back(2 * bit - 1 + sigma * noise(random));
        }
        return soft;
    }

    bool recovers(const std::vector<float>& soft, const edmg_mode& mode)
    {
        const edmg_header_result result = decoder.decode(soft, state, mode);
        EXPECT_TRUE(!result.ok || result.bits.octets == header.octets);
        return result.ok;
    }

    std::mt19937 random{ 1678 };
    edmg_header_a_decoder decoder;
    packed_bits header;
    int state = 1;
};

TEST_F(EdmgDecoder, NeedsOnlyTheLastCopiesOfTheLastStream)
{
    for (const edmg_mode& mode : edmg_modes()) {
        std::vector<float> soft = send(mode);
        const std::size_t size = mode.block_bits();
        for (std::size_t i = 0; i < soft.size(); ++i) {
            const bool kept = i + 2 * size >= soft.size() && i % size + 224 >= size;
            soft[i] = kept ? soft[i] : i % 2 == 0 ? 0 : NAN;
        }
        EXPECT_TRUE(recovers(soft, mode)) << label(mode);
    }
}

TEST_F(EdmgDecoder, TakesAnyScale)
{
    const edmg_mode mode{ edmg_phy::ofdm, 4, 8 };
    for (const float scale : { 1e-30F, 3e38F, INFINITY }) {
        std::vector<float> soft = send(mode);
        for (float& value : soft) {
            value *= scale;
        }
        EXPECT_TRUE(recovers(soft, mode)) << scale;
    }
}

TEST_F(EdmgDecoder, GainsFromEveryCopy)
{
    // The noise grows with the count of copies, so their sums are equally good.
    // About 3% fail, and 8% with half a decibel more noise.
    for (const edmg_mode mode : { edmg_mode{}, edmg_mode{ edmg_phy::ofdm, 3, 4 } }) {
        const float sigma = 0.94F * std::sqrt(mode.coded_bits() / 448.0F);
        int failures = 0;
        for (int i = 0; i < 300; ++i) {
            failures += recovers(send(mode, sigma), mode) ? 0 : 1;
        }
        EXPECT_LT(failures, 20) << label(mode);
    }
}

TEST_F(EdmgDecoder, FailsOnSilenceAndOnEveryWrongState)
{
    const std::vector<float> soft = send({});
    for (int other = 1; other <= 127; ++other) {
        EXPECT_EQ(decoder.decode(soft, other).ok, other == state);
        EXPECT_FALSE(decoder.decode(std::vector<float>(896), other).ok);
    }
}

} // namespace
} // namespace gr::wlan::test
