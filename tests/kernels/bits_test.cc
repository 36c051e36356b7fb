// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include "kernels/bits.h"
#include "kernels/clamp.h"

#include <gnuradio/wlan/coding/bits.h>

#include <algorithm>

// Every path, the plain twin included, against the definition bit by bit. The buffers
// are of exactly the size needed, so that a sanitizer sees any step outside them.

namespace gr::wlan::test {
namespace {

TEST(BitKernels, XorOctetsAlsoInPlace)
{
    on_every_path([] {
        std::mt19937 random(1);
        for (std::size_t count = 0; count < 600; ++count) {
            octets a = random_octets(random, count);
            const octets b = random_octets(random, count);
            octets expected(count);
            std::transform(
                a.begin(), a.end(), b.begin(), expected.begin(), std::bit_xor<>());
            octets apart(count);
            kernels::xor_octets(a.data(), b.data(), apart.data(), count);
            kernels::xor_octets(a.data(), b.data(), a.data(), count);
            ASSERT_EQ(apart, expected) << count;
            ASSERT_EQ(a, expected) << count;
        }
    });
}

TEST(BitKernels, PackSignsStopsAtAZero)
{
    on_every_path([] {
        std::mt19937 random(11);
        for (std::size_t count = 1; count < 300; ++count) {
            const octets bits = random_bits(random, count);
            std::vector<std::int8_t> soft;
            for (const int bit : bits) {
                soft.push_back(static_cast<std::int8_t>(bit != 0 ? 1 + random() % 127
                                                                 : 128 + random() % 128));
            }
            octets packed(octets_for(count));
            ASSERT_TRUE(kernels::pack_signs(soft.data(), packed.data(), count));
            ASSERT_EQ(packed, pack_bits(bits).octets) << count;
            soft[random() % count] = 0;
            ASSERT_FALSE(kernels::pack_signs(soft.data(), packed.data(), count));
        }
    });
}

TEST(BitKernels, CopyBitsAtEveryAlignment)
{
    on_every_path([] {
        std::mt19937 random(2);
        for (int round = 0; round < 4000; ++round) {
            const std::size_t count = 1 + round / 4;
            const std::size_t from_bit = random() % 24;
            const std::size_t to_bit = random() % 24;
            const octets from = random_octets(random, octets_for(from_bit + count));
            octets to = random_octets(random, octets_for(to_bit + count));
            octets expected = unpack_bits({ to.data(), to_bit });
            for (std::size_t i = 0; i < count; ++i) {
                expected.push_back(from[(from_bit + i) / 8] >> (from_bit + i) % 8 & 1);
            }
            kernels::copy_bits(from.data(), from_bit, to.data(), to_bit, count);
            ASSERT_EQ(to, pack_bits(expected).octets) << round;
        }
    });
}

TEST(BitKernels, CopyRunsJoinsThem)
{
    on_every_path([] {
        std::mt19937 random(10);
        const octets from = random_octets(random, 200 + kernels::run_slack);
        const octets bits = unpack_bits({ from.data(), 1600 });
        for (int round = 0; round < 2000; ++round) {
            octets expected;
            kernels::bit_run runs[4];
            for (kernels::bit_run& run : runs) {
                run.count = 1 + random() % (round % 2 == 0 ? 12 : 800);
                run.from = round % 3 == 0 ? 1600 - run.count : random() % 800;
                run.to = expected.size();
                expected.insert(
                    expected.end(), &bits[run.from], &bits[run.from] + run.count);
            }
            octets to(octets_for(expected.size()) + kernels::run_slack, 0xff);
            kernels::copy_runs(from.data(), to.data(), runs, 4);
            to.resize(octets_for(expected.size()));
            ASSERT_EQ(to, pack_bits(expected).octets) << round;
        }
    });
}

TEST(BitKernels, PackAndUnpack)
{
    on_every_path([] {
        std::mt19937 random(3);
        for (std::size_t count = 1; count < 600; ++count) {
            octets bits = random_bits(random, count);
            octets expected(octets_for(count));
            for (std::size_t i = 0; i < count; ++i) {
                expected[i / 8] |= bits[i] << i % 8;
            }
            octets packed(expected.size(), 0xff);
            ASSERT_TRUE(kernels::pack_bits(bits.data(), packed.data(), count));
            ASSERT_EQ(packed, expected) << count;
            octets unpacked(count, 0xff);
            kernels::unpack_bits(expected.data(), unpacked.data(), count);
            ASSERT_EQ(unpacked, bits) << count;

            bits[random() % count] = 2 + random() % 254;
            ASSERT_FALSE(kernels::pack_bits(bits.data(), packed.data(), count)) << count;
        }
    });
}

TEST(ClampKernel, LimitsAndCounts)
{
    on_every_path([] {
        for (std::size_t count = 0; count < 200; ++count) {
            std::vector<float> in(count);
            std::vector<float> expected(count);
            std::size_t limited = 0;
            for (std::size_t i = 0; i < count; ++i) {
                in[i] = static_cast<float>(i * 7 % 11) - 5;
                expected[i] = std::clamp(in[i] / 4, -1.0F, 1.0F);
                limited += std::abs(in[i]) == 5 ? 1 : 0;
            }
            std::vector<float> out(count);
            ASSERT_EQ(kernels::scale_and_clamp(in.data(), 0.25F, 1, out.data(), count),
                      limited);
            ASSERT_EQ(out, expected);
        }
    });
}

TEST(VectorPath, StartsAsTheBestAndRefusesOthers)
{
    EXPECT_EQ(vector_path(),
              std::getenv("VOLK_GENERIC") != nullptr ? "plain" : vector_paths().front());
    EXPECT_EQ(vector_paths().back(), "plain");
    EXPECT_TRUE(refuses([] { set_vector_path("mmx"); }, "\"mmx\""));
}

} // namespace
} // namespace gr::wlan::test
