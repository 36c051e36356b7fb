// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/coding/scrambler.h>

namespace gr::wlan::test {
namespace {

std::string scrambler_output(int seed, std::size_t count)
{
    packed_bits bits = pack_bits(octets(count));
    scramble(bits, bits.octets.data(), seed);
    std::string text;
    for (const int bit : unpack_bits(bits)) {
        text += std::to_string(bit);
    }
    return text;
}

TEST(Scrambler, PublishedSequences)
{
    EXPECT_EQ(scrambler_output(93, 16), "0110110000011001");
    EXPECT_EQ(scrambler_output(127, 16), "0000111011110010");
    // Unlike those two, this seed is no palindrome.
    EXPECT_EQ(scrambler_output(1, 8), "00010011");
}

TEST(Scrambler, EverySeedEqualsTheShiftRegister)
{
    on_every_path([] {
        std::mt19937 random(4);
        for (int seed = 1; seed <= 127; ++seed) {
            octets bits = random_bits(random, seed % 32 == 0 ? 140001 : random() % 3000);
            packed_bits packed = pack_bits(bits);
            int state = seed;
            for (std::uint8_t& bit : bits) {
                const int output = ((state >> 6) ^ (state >> 3)) & 1;
                state = (state << 1 | output) & 127;
                bit ^= output;
            }
            ASSERT_EQ(scramble(packed, packed.octets.data(), seed), state);
            ASSERT_EQ(packed.octets, pack_bits(bits).octets) << seed;
            ASSERT_EQ(advance_scrambler(state, -static_cast<int>(bits.size())), seed);
        }
    });
}

TEST(Scrambler, RefusesSeedsOutsideTheRegister)
{
    for (const int seed : { 0, 128, -1 }) {
        EXPECT_TRUE(refuses([&] { scrambler_output(seed, 8); }, "must be 1 to 127"));
    }
    EXPECT_EQ(next_seed(127), 1);
}

TEST(FrameCheckSequence, CheckValueAndStandardsExample)
{
    EXPECT_EQ(crc32(octets{ '1', '2', '3', '4', '5', '6', '7', '8', '9' }), 0xcbf43926U);
    octets frame = published_example("bcc_example")["psdu_hex"].hex();
    frame.resize(96);
    append_fcs(frame);
    EXPECT_EQ(octets(frame.begin() + 96, frame.end()),
              (octets{ 0x67, 0x33, 0x21, 0xb6 }));
    EXPECT_TRUE(fcs_ok(frame));
    frame[50] ^= 4;
    EXPECT_FALSE(fcs_ok(frame));
    EXPECT_FALSE(fcs_ok(octets(4)));
}

} // namespace
} // namespace gr::wlan::test
