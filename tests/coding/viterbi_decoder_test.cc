// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/bcc_inverse.h"
#include "support/channel.h"
#include "support/testing.h"

#include <gnuradio/fec/cc_decoder.h>
#include <gnuradio/wlan/coding/viterbi_decoder.h>
#include <gnuradio/wlan/vector_path.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <numeric>
#include <optional>

namespace gr::wlan::test {
namespace {

octets convolved(const octets& bits, code_rate rate)
{
    packed_bits coded;
    bcc_encode(pack_bits(bits), rate, coded);
    return unpack_bits(coded);
}

template <typename Soft>
octets most_likely(const std::vector<Soft>& soft,
                   code_rate rate,
                   std::size_t n_bits,
                   bcc_ending ending = bcc_ending::tail)
{
    packed_bits bits;
    viterbi_decoder().decode(soft, rate, n_bits, bits, ending);
    octets unpacked = unpack_bits(bits);
    EXPECT_EQ(pack_bits(unpacked).octets, bits.octets) << "spare bits must be zero";
    return unpacked;
}

TEST(Viterbi, PublishedExampleSurvivesNoise)
{
    std::mt19937 random(1);
    const json table = published_example("bcc_example");
    const soft_values soft = received(table["coded"].bits(), 0.4, random);
    octets wanted = table["scrambled"].bits();
    on_every_path([&] {
        EXPECT_EQ(most_likely(soft, { 3, 4 }, wanted.size(), bcc_ending::open), wanted);
    });
    wanted.resize(16 + 800 + bcc_tail_bits);
    on_every_path([&] { EXPECT_EQ(most_likely(soft, { 3, 4 }, wanted.size()), wanted); });
}

TEST(Viterbi, FindsTheBestOfAllPaths)
{
    std::mt19937 random(2);
    for (int trial = 0; trial < 160; ++trial) {
        const code_rate rate = ht_code_rates[trial % 4];
        const bcc_ending ending =
            trial / 4 % 2 == 0 ? bcc_ending::tail : bcc_ending::open;
        const std::size_t n_free = 1 + trial / 8 % 10;
        octets bits(n_free + (ending == bcc_ending::tail ? bcc_tail_bits : 0));
        int8_values soft(bcc_coded_size(bits.size(), rate));
        std::generate(soft.begin(), soft.end(), [&] {
            return static_cast<int>(random() % 49) - 24;
        });
        const auto likeness = [&](const octets& candidate) {
            const octets coded = convolved(candidate, rate);
            return std::inner_product(coded.begin(), coded.end(), soft.begin(), 0);
        };
        int best = INT_MIN;
        for (unsigned value = 0; value < 1U << n_free; ++value) {
            for (std::size_t i = 0; i < n_free; ++i) {
                bits[i] = (value >> i) & 1;
            }
            best = std::max(best, likeness(bits));
        }
        EXPECT_EQ(likeness(most_likely(soft, rate, bits.size(), ending)), best) << trial;
    }
}

TEST(Viterbi, EveryPathAgreesAtEveryLength)
{
    std::mt19937 random(3);
    for (std::size_t n_bits = 0; n_bits < 270; ++n_bits) {
        for (const code_rate rate : ht_code_rates) {
            const bcc_ending ending =
                random() % 2 == 0 ? bcc_ending::tail : bcc_ending::open;
            // At the larger sizes the metrics saturate.
            const int divisor = 1 << random() % 4;
            int8_values soft(bcc_coded_size(n_bits, rate));
            std::generate(soft.begin(), soft.end(), [&] {
                return static_cast<std::int8_t>(random()) / divisor;
            });
            const auto decoded = [&] { return most_likely(soft, rate, n_bits, ending); };
            const octets wanted = on_plain_path(decoded);
            on_every_path([&] { ASSERT_EQ(decoded(), wanted) << n_bits; });
        }
    }
}

TEST(Viterbi, InverseTakesCodewordsAndNothingElse)
{
    std::mt19937 random(5);
    for (std::size_t n_bits = 20; n_bits < 150; ++n_bits) {
        for (const code_rate rate : ht_code_rates) {
            const octets bits = random_bits(random, n_bits);
            octets coded = convolved(bits, rate);
            packed_bits found;
            ASSERT_TRUE(bcc_invert(pack_bits(coded), rate, n_bits, found));
            ASSERT_EQ(found.octets, pack_bits(bits).octets);
            // Near the end, one flip may give another codeword.
            for (std::size_t i = 0; i < coded.size(); ++i) {
                coded[i] ^= 1;
                if (bcc_invert(pack_bits(coded), rate, n_bits, found)) {
                    ASSERT_EQ(convolved(unpack_bits(found), rate), coded);
                }
                coded[i] ^= 1;
            }
        }
    }
}

TEST(Viterbi, CleanInputGivesWhatTheSearchWould)
{
    std::mt19937 random(6);
    for (std::size_t n_bits = 8; n_bits < 200; ++n_bits) {
        for (const code_rate rate : ht_code_rates) {
            octets bits = random_bits(random, n_bits);
            bits[n_bits - 1 - random() % bcc_tail_bits] = 1;
            int8_values soft;
            for (const int bit : convolved(bits, rate)) {
                soft.push_back((2 * bit - 1) * static_cast<int>(1 + random() % 20));
            }
            on_every_path([&] {
                ASSERT_EQ(most_likely(soft, rate, n_bits, bcc_ending::open), bits);
                // This codeword has no tail, so it is not the answer where one is known.
                const octets ended = most_likely(soft, rate, n_bits);
                ASSERT_EQ(octets(ended.end() - bcc_tail_bits, ended.end()),
                          octets(bcc_tail_bits));
            });
        }
    }
}

TEST(Viterbi, RecoversAfterABurstOfInterference)
{
    std::mt19937 random(4);
    octets bits = random_bits(random, 1000);
    soft_values soft = times(received(convolved(bits, { 1, 2 }), 0.3, random), 1e-20F);
    std::generate_n(
        &soft[800], 300, [&] { return random() % 2 == 0 ? INFINITY : -1e9F; });
    soft[100] = NAN;
    soft[200] *= -1e6F;
    octets decoded = most_likely(soft, { 1, 2 }, bits.size(), bcc_ending::open);
    std::copy_n(&bits[370], 210, &decoded[370]);
    EXPECT_EQ(decoded, bits);
}

//! What gr-fec's wrappers would give cc_decoder, with 128 for each punctured value.
octets for_gr_fec(const soft_values& soft, code_rate rate, std::size_t n_bits)
{
    const std::string_view kept = bcc_puncturing(rate);
    octets biased(2 * n_bits, 128);
    const float* next = soft.data();
    for (std::size_t i = 0; i < biased.size(); ++i) {
        if (kept[i % kept.size()] == '1') {
            biased[i] = static_cast<std::uint8_t>(
                std::clamp(std::rint(48 * *next++ + 128), 0.0F, 255.0F));
        }
    }
    return biased;
}

/*!
 * Hides VOLK_GENERIC from VOLK, but not from gr-wlan. VOLK's generic Viterbi kernel has
 * coarser branch metrics, and makes four times the errors at rate 5/6: too easy to beat.
 */
class volk_at_its_best
{
public:
    volk_at_its_best()
    {
        vector_path(); // gr-wlan reads the variable only once.
        if (const char* setting = std::getenv("VOLK_GENERIC")) {
            d_saved = setting;
            unsetenv("VOLK_GENERIC");
        }
    }
    volk_at_its_best(const volk_at_its_best&) = delete;
    volk_at_its_best& operator=(const volk_at_its_best&) = delete;
    ~volk_at_its_best()
    {
        if (d_saved) {
            setenv("VOLK_GENERIC", d_saved->c_str(), 1);
        }
    }

private:
    std::optional<std::string> d_saved;
};

TEST(Viterbi, ErrorRateIsThatOfGrFecOrBetter)
{
    constexpr int size = 6000;
    const volk_at_its_best volk;
    const auto theirs =
        fec::code::cc_decoder::make(size, 7, 2, { 109, 79 }, 0, 0, CC_TERMINATED);
    const double points[] = { 2.0, 2.5, 3.0, 3.5 };
    for (std::size_t i = 0; i < 4; ++i) {
        std::mt19937 random(i);
        const code_rate rate = ht_code_rates[i];
        int our_errors = 0;
        int their_errors = 0;
        for (int frame = 0; frame < 100; ++frame) {
            octets bits = random_bits(random, size);
            bits.resize(size + bcc_tail_bits);
            const soft_values soft =
                received(convolved(bits, rate), noise_for(points[i], rate), random);
            const auto errors_in = [&](const octets& got) {
                return std::inner_product(got.begin(),
                                          got.end(),
                                          bits.begin(),
                                          0,
                                          std::plus(),
                                          std::not_equal_to());
            };
            octets got(size);
            theirs->generic_work(for_gr_fec(soft, rate, bits.size()).data(), got.data());
            their_errors += errors_in(got);
            our_errors += errors_in(most_likely(soft, rate, bits.size()));
        }
        // Both are close to maximum likelihood. 0.2 dB would add half as many errors
        // again.
        EXPECT_LE(our_errors, 1.05 * their_errors) << rate.to_string();
        EXPECT_LT(their_errors, 100 * size / 50) << rate.to_string();
    }
}

TEST(Viterbi, RefusesTooFewValuesAndTooManyBits)
{
    const soft_values soft(47);
    EXPECT_TRUE(refuses([&] { most_likely(soft, { 1, 2 }, 24); }, "need 48"));
    EXPECT_TRUE(refuses(
        [&] {
            most_likely(soft, { 1, 2 }, SIZE_MAX);
        },
        "at most 67108864"));
    EXPECT_TRUE(refuses([&] { most_likely(soft, { 7, 8 }, 24); }, "7/8"));
}

} // namespace
} // namespace gr::wlan::test
