// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/channel.h"
#include "support/testing.h"

#include <gnuradio/wlan/coding/ldpc_decoder.h>

#include <algorithm>

namespace gr::wlan::test {
namespace {

constexpr ldpc_decoder_options reference_options{ 50, ldpc_algorithm::sum_product };

struct word_results {
    octets bits;
    std::vector<bool> ok;
    std::vector<int> iterations;

    bool operator==(const word_results& other) const
    {
        return bits == other.bits && ok == other.ok && iterations == other.iterations;
    }
    std::size_t successes() const { return std::count(ok.begin(), ok.end(), true); }
};

//! Decodes \p at_once words in each call, or all of them.
template <typename Soft>
word_results decode_all(ldpc_codeword_decoder& decoder,
                        const std::vector<Soft>& soft,
                        std::size_t at_once = SIZE_MAX)
{
    const std::size_t n = decoder.code().n();
    const std::size_t k = decoder.code().k();
    std::vector<ldpc_status> status(soft.size() / n);
    word_results results{ octets(status.size() * k), {}, {} };
    for (std::size_t done = 0, count = 0; done < status.size(); done += count) {
        count = std::min(at_once, status.size() - done);
        decoder.decode(span<const Soft>(&soft[done * n], count * n),
                       { &results.bits[done * k], count * k },
                       { &status[done], count });
    }
    for (const ldpc_status& word : status) {
        results.ok.push_back(word.ok);
        results.iterations.push_back(word.iterations);
    }
    return results;
}

octets codewords_for(const ldpc_code& code, const octets& bits)
{
    octets words(bits.size() / code.k() * code.n());
    code.encode(bits, words);
    return words;
}

std::vector<ldpc_code> codes_to_decode()
{
    std::vector<ldpc_code> codes;
    for (std::size_t rate = 0; rate < 4; ++rate) {
        for (const int n : { 648, 1296, 1944 }) {
            codes.push_back(ldpc_code::ht(n, ht_code_rates[rate]));
        }
        for (const int n : { 672, 1344 }) {
            codes.push_back(ldpc_code::dmg(n, dmg_code_rates[rate]));
        }
    }
    return codes;
}

//! Random information columns, \p percent of them filled, and a lower triangular parity.
ldpc_code
triangular_code(std::mt19937& random, int rows, int columns, int z, unsigned percent)
{
    std::vector<std::vector<int>> matrix(rows, std::vector<int>(columns, -1));
    for (int row = 0; row < rows; ++row) {
        const int diagonal = columns - rows + row;
        for (int column = 0; column <= diagonal; ++column) {
            if (column == diagonal || random() % 100 < percent) {
                matrix[row][column] = static_cast<int>(random() % z);
            }
        }
    }
    return ldpc_code::from_prototype(matrix, z);
}

//! Words from clean to hopeless, and then any int8 values at all.
void expect_paths_and_batches_agree(const ldpc_code& code, std::mt19937& random)
{
    SCOPED_TRACE(testing::Message()
                 << "n " << code.n() << ", k " << code.k() << ", Z " << code.z());
    const octets bits = random_bits(random, code.k());
    int8_values soft;
    for (const float sigma : { 0.0F, 0.9F, 0.3F, 0.45F, 0.0F, 0.6F }) {
        for (const float value : received(codewords_for(code, bits), sigma, random)) {
            soft.push_back(
                static_cast<std::int8_t>(std::clamp(24 * value, -128.0F, 127.0F)));
        }
    }
    const octets anything = random_octets(random, code.n());
    soft.insert(soft.end(), anything.begin(), anything.end());

    ldpc_codeword_decoder decoder(code, { 6 });
    const word_results wanted = on_plain_path([&] { return decode_all(decoder, soft); });
    EXPECT_TRUE(std::equal(bits.begin(), bits.end(), wanted.bits.begin()));
    EXPECT_TRUE(wanted.ok[0]);
    EXPECT_EQ(wanted.iterations[0], 0);
    on_every_path([&] {
        for (const std::size_t at_once : { 1, 3, 7 }) {
            EXPECT_TRUE(decode_all(decoder, soft, at_once) == wanted) << at_once;
        }
    });
}

TEST(LdpcDecoder, EveryPathAndBatchSizeAgreeOnTheStandardCodes)
{
    std::mt19937 random(1);
    for (const ldpc_code& code : codes_to_decode()) {
        expect_paths_and_batches_agree(code, random);
    }
}

TEST(LdpcDecoder, EveryPathAndBatchSizeAgreeOnAnyPrototype)
{
    std::mt19937 random(2);
    for (const int z :
         { 1, 2, 7, 15, 16, 17, 31, 32, 33, 48, 64, 65, 96, 97, 200, 1024 }) {
        // Sparse ones have checks and columns of degree 1, and columns with no check.
        expect_paths_and_batches_agree(triangular_code(random, 3, 8, z, 15), random);
        expect_paths_and_batches_agree(triangular_code(random, 4, 9, z, 70), random);
        // Degrees 7 and 8, as in the codes that are unrolled.
        expect_paths_and_batches_agree(triangular_code(random, 2, 8, z, 100), random);
    }
    expect_paths_and_batches_agree(triangular_code(random, 2, 128, 5, 100), random);
}

TEST(LdpcDecoder, PublishedCodewordsSurviveNoise)
{
    std::mt19937 random(3);
    const std::pair<const char*, ldpc_code> examples[] = {
        { "ldpc_example_1", ldpc_code::ht(1944, { 3, 4 }) },
        { "ldpc_example_2", ldpc_code::ht(1296, { 1, 2 }) }
    };
    for (const auto& [name, code] : examples) {
        const json table = published_example(name);
        const soft_values soft = times(received(table["encoded"].bits(), 0.5, random), 8);
        for (const auto& options : { ldpc_decoder_options{}, reference_options }) {
            ldpc_codeword_decoder decoder(code, options);
            const word_results results = decode_all(decoder, soft);
            EXPECT_EQ(results.bits, table["shortened"].bits());
            EXPECT_EQ(results.successes(), results.ok.size());
            EXPECT_GT(results.iterations[0], 0);
        }
    }
}

TEST(LdpcDecoder, PackedOutputHasTheSameBits)
{
    std::mt19937 random(4);
    const ldpc_code code = ldpc_code::ht(648, { 3, 4 });
    const std::size_t count = 35;
    const std::size_t k = code.k();
    const soft_values soft =
        received(codewords_for(code, random_bits(random, count * k)), 0.6, random);
    ldpc_codeword_decoder decoder(code);
    const word_results unpacked = decode_all(decoder, soft);
    octets wanted;
    for (std::size_t i = 0; i < count; ++i) {
        const octets word = pack_bits({ &unpacked.bits[i * k], k }).octets;
        wanted.insert(wanted.end(), word.begin(), word.end());
    }
    octets packed(wanted.size(), 0xff);
    std::vector<ldpc_status> status(count);
    decoder.decode_packed(soft, packed, status);
    EXPECT_EQ(packed, wanted);
    EXPECT_EQ(status.back().iterations, unpacked.iterations.back());
}

TEST(LdpcDecoder, EachWordMayHaveItsOwnScale)
{
    std::mt19937 random(5);
    const ldpc_code code = ldpc_code::ht(648, { 1, 2 });
    const octets bits = random_bits(random, code.k());
    const soft_values word = received(codewords_for(code, bits), 0.75, random);
    soft_values soft;
    for (const float scale : { 1.0F, 0x1p-110F, 0x1p120F, 1e-30F, 0.003F, 7e8F }) {
        const soft_values scaled = times(word, scale);
        soft.insert(soft.end(), scaled.begin(), scaled.end());
    }
    ldpc_codeword_decoder decoder(code);
    const word_results results = decode_all(decoder, soft);
    for (std::size_t i = 0; i < results.ok.size(); ++i) {
        EXPECT_TRUE(std::equal(bits.begin(), bits.end(), &results.bits[i * code.k()]));
        EXPECT_NEAR(results.iterations[i], results.iterations[0], i < 3 ? 0 : 1);
    }
}

TEST(LdpcDecoder, SurvivesZerosInfinitiesAndNan)
{
    std::mt19937 random(6);
    const ldpc_code code = ldpc_code::ht(1296, { 1, 2 });
    const octets bits = random_bits(random, code.k());
    const octets word = codewords_for(code, bits);
    soft_values soft = times(received(word, 0.5, random), 8);
    for (std::size_t i = 0; i + 3 < soft.size(); i += 11) {
        soft[i] = NAN;
        soft[i + 1] = 0;
        soft[i + 2] = word[i + 2] != 0 ? INFINITY : -INFINITY;
    }
    for (const auto& options : { ldpc_decoder_options{}, reference_options }) {
        ldpc_codeword_decoder decoder(code, options);
        EXPECT_EQ(decode_all(decoder, soft).bits, bits);
        const word_results certain =
            decode_all(decoder, times(received(word, 0, random), INFINITY));
        EXPECT_EQ(certain.bits, bits);
        EXPECT_TRUE(certain.ok[0]);
        // All zeros would pass every parity check, but nothing was received.
        for (const float nothing : { 0.0F, NAN }) {
            const word_results empty =
                decode_all(decoder, soft_values(code.n(), nothing));
            EXPECT_FALSE(empty.ok[0]);
            EXPECT_EQ(empty.iterations[0], options.max_iterations);
        }
    }
}

TEST(LdpcDecoder, OutvotesAWrongOutlierAnywhere)
{
    std::mt19937 random(7);
    const ldpc_code code = ldpc_code::ht(648, { 1, 2 });
    const octets bits = random_bits(random, code.k());
    const soft_values word = received(codewords_for(code, bits), 0.3, random);
    ldpc_codeword_decoder decoder(code);
    for (int i = 0; i < code.n(); i += 5) {
        soft_values soft = word;
        soft[i] *= -1e9F;
        EXPECT_EQ(decode_all(decoder, soft).bits, bits) << i;
    }
}

//! The words with a wrong information bit, of \p count that were sent at \p ebn0.
int frame_errors(const ldpc_code& code,
                 double ebn0,
                 int count,
                 const ldpc_decoder_options& options = {})
{
    std::mt19937 random(count);
    ldpc_codeword_decoder decoder(code, options);
    const float sigma = noise_for(ebn0, code.rate());
    int errors = 0;
    for (int i = 0; i < count; ++i) {
        const octets bits = random_bits(random, code.k());
        const soft_values soft = received(codewords_for(code, bits), sigma, random);
        errors +=
            decode_all(decoder, times(soft, 2 / (sigma * sigma))).bits != bits ? 1 : 0;
    }
    return errors;
}

TEST(LdpcDecoder, ErrorRateWouldShowTheLossOfAFifthOfADecibel)
{
    // Sum-product has a frame error rate of 1e-2 at 1.41, 3.49 and 1.88 dB.
    const std::pair<ldpc_code, double> points[] = {
        { ldpc_code::ht(1944, { 1, 2 }), 1.61 },
        { ldpc_code::ht(1944, { 5, 6 }), 3.60 },
        { ldpc_code::ht(648, { 1, 2 }), 2.06 }
    };
    for (const auto& [code, ebn0] : points) {
        EXPECT_LE(frame_errors(code, ebn0, 3000), 30) << ebn0;
        EXPECT_GT(frame_errors(code, ebn0 - 0.2, 2000), 20) << ebn0;
    }
}

TEST(LdpcDecoder, SumProductHasItsKnownErrorRate)
{
    // Another implementation gives 1e-1 here. 0.2 dB either way more than doubles or
    // halves it.
    EXPECT_NEAR(
        frame_errors(ldpc_code::ht(648, { 1, 2 }), 1.41, 800, reference_options), 80, 28);
}

TEST(LdpcDecoder, RefusesWrongSizesAndSettings)
{
    const ldpc_code code = ldpc_code::ht(648, { 1, 2 });
    ldpc_codeword_decoder decoder(code);
    octets bits(324);
    ldpc_status status[1];
    EXPECT_TRUE(refuses([&] { decoder.decode(soft_values(647), bits, status); },
                        "multiple of 648"));
    EXPECT_TRUE(refuses([&] { decoder.decode(soft_values(1296), bits, status); },
                        "status has 1"));
    EXPECT_TRUE(refuses([&] { decoder.decode_packed(soft_values(648), bits, status); },
                        "must have 41"));
    EXPECT_TRUE(refuses([&] { decoder = ldpc_codeword_decoder(code, { 0 }); },
                        "max_iterations is 0"));
    decoder = ldpc_codeword_decoder(code, reference_options);
    EXPECT_TRUE(
        refuses([&] { decoder.decode(int8_values(648), bits, status); }, "needs float"));
}

} // namespace
} // namespace gr::wlan::test
