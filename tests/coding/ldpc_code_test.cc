// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/coding/ldpc_code.h>

namespace gr::wlan::test {
namespace {

using prototype = std::vector<std::vector<int>>;

constexpr ldpc_method direct_methods[] = { ldpc_method::recursive,
                                           ldpc_method::parallel,
                                           ldpc_method::block_triangular };

struct tabled_code {
    ldpc_code code;
    prototype matrix; //!< From the standard's tables, not from the library.
    bool is_ht;
};

std::vector<tabled_code> tabled_codes()
{
    std::vector<tabled_code> all;
    const json ht = json::load(source_file("tests/data/ht_ldpc_matrices.json"));
    const json dmg = json::load(source_file("tests/data/dmg_ldpc_matrices.json"));
    for (const int n : { 648, 1296, 1944, 672, 1344 }) {
        const bool is_ht = n % 648 == 0;
        for (const code_rate rate : is_ht ? ht_code_rates : dmg_code_rates) {
            all.push_back(
                { is_ht ? ldpc_code::ht(n, rate) : ldpc_code::dmg(n, rate),
                  (is_ht ? ht : dmg)[std::to_string(n)][rate.to_string()].matrix(),
                  is_ht });
        }
    }
    return all;
}

octets checks_of(const prototype& matrix, int z, const std::uint8_t* word)
{
    octets checks(matrix.size() * z);
    for (std::size_t row = 0; row < checks.size(); ++row) {
        for (std::size_t column = 0; column < matrix[0].size(); ++column) {
            if (const int shift = matrix[row / z][column]; shift >= 0) {
                checks[row] ^= word[column * z + (row + shift) % z];
            }
        }
    }
    return checks;
}

//! Encodes random words, unpacked and packed. Only one word passes these checks.
void expect_codewords(const ldpc_code& code,
                      const prototype& matrix,
                      std::size_t count,
                      ldpc_method method = ldpc_method::automatic)
{
    std::mt19937 random(count);
    const std::size_t k = code.k();
    const std::size_t n = code.n();
    const octets bits = random_bits(random, count * k);
    octets words(count * n, 0xff);
    code.encode(bits, words, method);

    octets packed;
    octets expected;
    for (std::size_t i = 0; i < count; ++i) {
        const span<const std::uint8_t> word(&words[i * n], n);
        ASSERT_TRUE(std::equal(word.begin(), word.begin() + k, &bits[i * k]));
        ASSERT_EQ(checks_of(matrix, code.z(), word.data()), octets(n - k));
        const octets in = pack_bits(word.first(k)).octets;
        const octets out = pack_bits(word).octets;
        packed.insert(packed.end(), in.begin(), in.end());
        packed.back() |= k % 8 == 0 ? 0 : 0xff << k % 8; // Spare bits must not matter.
        expected.insert(expected.end(), out.begin(), out.end());
    }
    octets packed_words(expected.size(), 0xff);
    code.encode_packed(packed, packed_words, method);
    ASSERT_EQ(packed_words, expected);
}

TEST(LdpcCode, ZeroSyndromeForEveryCodePathAndBatchSize)
{
    for (const tabled_code& c : tabled_codes()) {
        SCOPED_TRACE(std::to_string(c.code.n()) + " " + c.code.rate().to_string());
        on_every_path([&] {
            for (const std::size_t count : { 0, 1, 2, 3, 5, 8, 9, 17, 35 }) {
                expect_codewords(c.code, c.matrix, count);
            }
        });
        EXPECT_EQ(ldpc_code::from_prototype(c.matrix, c.code.z()), c.code);
    }
}

TEST(LdpcCode, DirectMethodsSuitOnlyADoubleDiagonal)
{
    for (const tabled_code& c : tabled_codes()) {
        for (const ldpc_method method : direct_methods) {
            const auto encode = [&] { expect_codewords(c.code, c.matrix, 3, method); };
            if (c.is_ht) {
                encode();
            } else {
                EXPECT_TRUE(refuses(encode, "double diagonal"));
            }
        }
    }
}

TEST(LdpcCode, SyndromeOfNoise)
{
    std::mt19937 random(5);
    for (const tabled_code& c : tabled_codes()) {
        const octets word = random_bits(random, c.code.n());
        EXPECT_EQ(c.code.syndrome(word), checks_of(c.matrix, c.code.z(), word.data()));
    }
}

prototype random_prototype(std::mt19937& random, int rows, int columns, int z)
{
    prototype matrix(rows, std::vector<int>(columns));
    for (auto& row : matrix) {
        for (int& shift : row) {
            shift = random() % 2 == 0 ? -1 : static_cast<int>(random() % z);
        }
    }
    return matrix;
}

TEST(LdpcCode, UsersDoubleDiagonalWithAnyZAndUnpairedShift)
{
    std::mt19937 random(6);
    for (const int z : { 1, 2, 7, 24, 63, 64, 65, 96, 128, 129, 384, 1024 }) {
        SCOPED_TRACE(z);
        const int rows = 3 + static_cast<int>(random() % 5);
        const int v = 1 + static_cast<int>(random() % 8);
        prototype matrix = random_prototype(random, rows, v + rows, z);
        for (int row = 0; row < rows; ++row) {
            for (int i = 0; i < rows; ++i) {
                matrix[row][v + i] = i > 0 && (i == row || i == row + 1) ? 0 : -1;
            }
        }
        matrix[0][v] = matrix[rows - 1][v] = static_cast<int>(random() % z);
        matrix[1 + random() % (rows - 2)][v] = z - 1;
        for (const ldpc_method method : direct_methods) {
            expect_codewords(ldpc_code::from_prototype(matrix, z), matrix, 9, method);
        }
    }
}

TEST(LdpcCode, AnyPrototypeIsEncodedOrIsSingular)
{
    std::mt19937 random(7);
    int encoded = 0;
    for (int round = 0; round < 300; ++round) {
        const int rows = 1 + round % 5;
        const int z = 1 + static_cast<int>(random() % 70);
        const prototype matrix = random_prototype(random, rows, rows + 3, z);
        try {
            expect_codewords(ldpc_code::from_prototype(matrix, z), matrix, 2);
            ++encoded;
        } catch (const std::invalid_argument& error) {
            EXPECT_NE(std::string(error.what()).find("singular"), std::string::npos);
        }
    }
    EXPECT_GT(encoded, 60);
}

TEST(LdpcCode, RefusesWithTheReason)
{
    const auto refused = [](const prototype& matrix, int z, const char* words) {
        EXPECT_TRUE(refuses([&] { ldpc_code::from_prototype(matrix, z); }, words));
    };
    refused({}, 4, "column count");
    refused({ { 0, 0 } }, 0, "Z is 0");
    refused({ { 0, 0 } }, 1025, "Z is 1025");
    refused({ { 0, 4 } }, 4, "row 0, column 1 is 4");
    refused({ { 0, 0, 0 }, { 0, 0 } }, 4, "row 1 has 2 entries");
    refused({ { 0, 0 }, { 0, 0 } }, 4, "row count");
    refused({ { 0, 0, 0 }, { 1, 0, 0 } }, 4, "singular");
    refused({ std::vector<int>(128) }, 1024, "65536");
    refused(prototype(5, std::vector<int>(6)), 1024, "at most 4096");
    EXPECT_TRUE(refuses([] { ldpc_code::ht(672, { 1, 2 }); }, "672"));
    EXPECT_TRUE(refuses([] { ldpc_code::ht(648, { 5, 8 }); }, "5/8"));

    const ldpc_code code = ldpc_code::ht(648, { 1, 2 });
    octets bits(20 * 324);
    octets words(20 * 648);
    bits[5000] = 2;
    on_every_path(
        [&] { EXPECT_TRUE(refuses([&] { code.encode(bits, words); }, "5000")); });
    EXPECT_TRUE(refuses([&] { code.encode(octets(323), words); }, "multiple of 324"));
    EXPECT_TRUE(refuses([&] { code.encode(octets(324), words); }, "must have 648"));
}

} // namespace
} // namespace gr::wlan::test
