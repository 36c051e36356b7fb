// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/channel.h"
#include "support/testing.h"

#include <gnuradio/wlan/formats/data_decoder.h>
#include <gnuradio/wlan/formats/data_encoder.h>

#include <algorithm>

namespace gr::wlan::test {
namespace {

soft_values received_field(
    const octets& psdu, const phy_mode& mode, int seed, float sigma, std::mt19937& random)
{
    return received(unpack_bits(data_encoder().encode(psdu, mode, seed)), sigma, random);
}

//! Decodes \p soft as floats and as int8, and counts the results that are not \p psdu.
int wrong_decodings(data_decoder& decoder,
                    const soft_values& soft,
                    const phy_mode& mode,
                    const octets& psdu,
                    int seed)
{
    int8_values quantized(soft.size());
    quantize_soft_bits(soft, quantized);
    const auto wrong = [&](const decoded_data& got) {
        return got.ok && got.psdu == psdu && got.scrambler_seed == seed ? 0 : 1;
    };
    const int from_floats = wrong(decoder.decode(soft, psdu.size(), mode));
    return from_floats + wrong(decoder.decode(quantized, psdu.size(), mode));
}

TEST(DataDecoder, PublishedExamplesSurviveNoise)
{
    phy_mode with_stbc = phy_mode::ht(1, fec_coding::ldpc, 40);
    with_stbc.stbc = 1;
    const std::pair<const char*, phy_mode> examples[] = {
        { "ldpc_example_1", phy_mode::ht(4) },
        { "ldpc_example_2", with_stbc },
        { "bcc_example", phy_mode::non_ht(5) }
    };
    std::mt19937 random(1);
    data_decoder decoder;
    for (const auto& example : examples) {
        const json table = published_example(example.first);
        const soft_values soft = received(table["coded"].bits(), 0.42, random);
        on_every_path([&] {
            EXPECT_EQ(wrong_decodings(
                          decoder, soft, example.second, table["psdu_hex"].hex(), 93),
                      0)
                << example.first;
        });
    }
}

TEST(DataDecoder, EveryModeAndSeed)
{
    std::mt19937 random(2);
    data_decoder decoder;
    int seed = 1;
    for (const fec_coding coding : { fec_coding::ldpc, fec_coding::bcc }) {
        for (const phy_mode& mode : ht_modes(coding)) {
            for (const unsigned most : { 3, 80, 330, 2500 }) {
                const octets psdu = random_octets(random, 1 + random() % most);
                const soft_values soft = received_field(psdu, mode, seed, 0.3, random);
                ASSERT_EQ(wrong_decodings(decoder, soft, mode, psdu, seed), 0)
                    << label(mode) << ", " << psdu.size() << " octets";
                seed = next_seed(seed);
            }
        }
    }
}

TEST(DataDecoder, TheLongestFrame)
{
    std::mt19937 random(3);
    data_decoder decoder;
    const octets psdu = random_octets(random, 65535);
    for (const fec_coding coding : { fec_coding::ldpc, fec_coding::bcc }) {
        const phy_mode mode = phy_mode::ht(7, coding);
        EXPECT_EQ(wrong_decodings(
                      decoder, received_field(psdu, mode, 5, 0.3, random), mode, psdu, 5),
                  0);
    }
}

TEST(DataDecoder, EveryCopyOfARepeatedBitCounts)
{
    std::mt19937 random(4);
    data_decoder decoder;
    phy_mode mode = phy_mode::ht(7, fec_coding::ldpc, 40);
    mode.stbc = 1;
    const octets psdu = { 0xa7 };
    const ldpc_codeword_layout layout = ldpc_parameters::from_mode(1, mode).codeword(0);
    const int period = layout.n_data + layout.n_parity;
    ASSERT_GT(layout.n_sent(), 3 * period);
    const soft_values whole = received_field(psdu, mode, 9, 0.1, random);
    for (int first = 0; first + period <= layout.n_sent(); first += period / 3) {
        soft_values soft(whole.size(), NAN);
        std::copy_n(&whole[first], period, &soft[first]);
        EXPECT_EQ(wrong_decodings(decoder, soft, mode, psdu, 9), 0) << first;
    }
    // The first copy alone would be wrong in every bit.
    soft_values soft = whole;
    std::transform(soft.begin(), soft.begin() + period, soft.begin(), std::negate());
    EXPECT_EQ(wrong_decodings(decoder, soft, mode, psdu, 9), 0);
}

TEST(DataDecoder, HeavilyShortenedWordsDoNotSaturate)
{
    // 64 data bits in the (648, 1/2) code, unpunctured. Sum-product fails on about 0.5%.
    const auto parameters = ldpc_parameters::from_sizes({ 1, 2 }, 64, 388);
    ASSERT_EQ(parameters.l_ldpc, 648);
    std::mt19937 random(5);
    ldpc_ppdu_encoder encoder;
    ldpc_ppdu_decoder decoder;
    packed_bits coded;
    packed_bits decoded;
    std::vector<ldpc_status> status;
    int errors[2] = {};
    for (int frame = 0; frame < 1000; ++frame) {
        const packed_bits payload = pack_bits(random_bits(random, 64));
        encoder.encode(payload, parameters, coded);
        const soft_values soft =
            received(unpack_bits(coded), noise_for(2.8, { 64, 388 }), random);
        decoder.decode(soft, parameters, decoded, status);
        errors[0] += decoded.octets != payload.octets ? 1 : 0;
        int8_values quantized(soft.size());
        quantize_soft_bits(soft, quantized);
        decoder.decode(quantized, parameters, decoded, status);
        errors[1] += decoded.octets != payload.octets ? 1 : 0;
    }
    EXPECT_LE(errors[0], 20);
    EXPECT_LE(errors[1], 20);
}

TEST(DataDecoder, SilenceIsNotOk)
{
    data_decoder decoder;
    for (const phy_mode& mode : { phy_mode::ht(0), phy_mode::non_ht(0) }) {
        const soft_values soft(data_symbols(100, mode) * mode.n_cbps());
        const decoded_data& got = decoder.decode(soft, 100, mode);
        EXPECT_FALSE(got.ok);
        EXPECT_EQ(got.scrambler_seed, 0);
        EXPECT_EQ(got.psdu.size(), 100U);
    }
}

TEST(DataDecoder, ParametersFromElsewhere)
{
    data_decoder decoder;
    const auto odd = ldpc_parameters::from_sizes({ 1, 2 }, 301, 624);
    EXPECT_TRUE(refuses([&] { decoder.decode(soft_values(624), odd); }, "n_pld is 301"));

    // Valid, although some codewords send nothing at all.
    ldpc_parameters sparse{ { 1, 2 }, 24, 0, 24, 30, 648, 30 * 324 - 24, 30 * 324, 0 };
    EXPECT_FALSE(decoder.decode(soft_values(24, 1), sparse).ok);
}

} // namespace
} // namespace gr::wlan::test
