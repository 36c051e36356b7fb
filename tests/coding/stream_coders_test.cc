// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/stream_coders.h"
#include "support/testing.h"

#include <gnuradio/wlan/coding/scrambler.h>

#include <random>

namespace gr::wlan::test {
namespace {

//! Every standard code, and two whose codewords are not whole octets.
std::vector<ldpc_code> codes_for_streams()
{
    std::vector<ldpc_code> codes;
    for (int i = 0; i < 4; ++i) {
        for (const int n : { 648, 1296, 1944 }) {
            codes.push_back(ldpc_code::ht(n, ht_code_rates[i]));
        }
        for (const int n : { 672, 1344 }) {
            codes.push_back(ldpc_code::dmg(n, dmg_code_rates[i]));
        }
    }
    for (const int z : { 7, 101 }) {
        codes.push_back(ldpc_code::from_prototype(
            { { 0, 1, 2, 1, 0, -1 }, { 3, 0, 5, 0, 0, 0 }, { 4, 6, 0, 1, -1, 0 } }, z));
    }
    return codes;
}

octets stream_bits(std::mt19937& random, std::size_t count)
{
    octets bits(count);
    std::generate(bits.begin(), bits.end(), [&] { return random() % 2; });
    return bits;
}

//! Each piece has buffers of just its size, so that a sanitizer sees any stray access.
template <typename Item>
octets
run_in_pieces(stream_coder& coder, const std::vector<Item>& in, std::mt19937& random)
{
    octets all;
    std::int64_t used = 0;
    while (const std::int64_t left = coder.input().words_in(in.size() - used)) {
        const std::int64_t most = random() % 4 == 0 ? 70 : 4;
        const std::int64_t words = std::min<std::int64_t>(left, random() % most);
        const std::vector<Item> piece(in.begin() + used,
                                      in.begin() + used + coder.input().items_for(words));
        octets out(coder.output().items_for(words), 0xff);
        const auto [consumed, produced] = coder.run(piece.data(), out.data(), words);
        all.insert(all.end(), out.begin(), out.begin() + produced);
        used += consumed;
    }
    return all;
}

TEST(stream_coders, pieces_of_any_size_give_the_whole_words_codewords)
{
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    for (const ldpc_code& code : codes_for_streams()) {
        const octets bits = stream_bits(random, 80 * code.k());
        octets coded(80 * code.n());
        code.encode(bits, coded);
        ldpc_stream_encoder unpacked(code, false);
        EXPECT_EQ(run_in_pieces(unpacked, bits, random), coded) << code.k();
        EXPECT_FALSE(unpacked.saw_other_values());
        ldpc_stream_encoder packed(code, true);
        EXPECT_EQ(run_in_pieces(packed, pack_bits(bits).octets, random),
                  pack_bits(coded).octets)
            << code.k();
    }
}

TEST(stream_coders, pieces_of_any_size_decode_to_one_run_of_bits)
{
    std::mt19937 random(2); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    for (const ldpc_code& code : codes_for_streams()) {
        const octets bits = stream_bits(random, 40 * code.k());
        octets coded(40 * code.n());
        code.encode(bits, coded);
        std::vector<float> soft;
        for (const std::uint8_t bit : coded) {
            soft.push_back(bit != 0 ? 1.0F : -1.0F);
        }
        for (const bool packed : { false, true }) {
            ldpc_stream_decoder decoder(code, packed, {});
            EXPECT_EQ(run_in_pieces(decoder, soft, random),
                      packed ? pack_bits(bits).octets : bits);
            EXPECT_EQ(decoder.codewords(), 40U);
            EXPECT_EQ(decoder.failures(), 0U);
        }
    }
}

TEST(stream_coders, the_unpacked_scrambler_is_the_shift_register)
{
    for (int seed = 1; seed <= 127; ++seed) {
        const octets in(seed == default_seed ? 20000 : 130 + seed, 0x30);
        octets expected;
        int state = seed;
        for (const std::uint8_t item : in) {
            const int bit = ((state >> 6) ^ (state >> 3)) & 1;
            state = (state << 1 | bit) & 127;
            expected.push_back(item ^ bit);
        }
        octets out(in.size());
        EXPECT_EQ(scramble_unpacked(in, out.data(), seed), state);
        EXPECT_EQ(out, expected);
    }
}

} // namespace
} // namespace gr::wlan::test
