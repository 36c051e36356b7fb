// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/channel.h"
#include "support/testing.h"

#include <gnuradio/wlan/coding/soft_bits.h>

#include <algorithm>
#include <cstring>

namespace gr::wlan::test {
namespace {

int8_values quantized_values(const soft_values& soft)
{
    int8_values out(soft.size());
    quantize_soft_bits(soft, out);
    return out;
}

TEST(SoftBits, ScaleLimitAndRoundToEven)
{
    soft_values soft = { 0,  NAN,    INFINITY, -INFINITY, 1e30F,
                         -8, 0.0625, 0.1875,   -0.3125,   1e-42F };
    int8_values wanted = { 0, 0, 63, -63, 63, -63, 0, 2, -2, 0 };
    soft.resize(37, -2);
    wanted.resize(37, -16);
    on_every_path([&] { EXPECT_EQ(quantized_values(soft), wanted); });
}

TEST(SoftBits, EveryPathAgreesOnAnyBitPattern)
{
    std::mt19937 random(1);
    for (std::size_t size = 0; size < 300; ++size) {
        soft_values soft = received(random_bits(random, size), 1, random);
        for (std::size_t i = 0; i < size; i += 1 + size % 5) {
            const std::uint32_t pattern = random();
            std::memcpy(&soft[i], &pattern, sizeof(float));
        }
        const int8_values wanted = on_plain_path([&] { return quantized_values(soft); });
        on_every_path([&] { ASSERT_EQ(quantized_values(soft), wanted) << size; });
    }
}

TEST(SoftBits, AFewUsableValuesAnywhereSetTheScale)
{
    for (const float filler : { 0.0F, NAN, -INFINITY }) {
        for (const std::size_t count : { 1, 130, 700 }) {
            soft_values soft(5000, filler);
            std::fill_n(soft.end() - count, count, 0x1p-60F);
            EXPECT_EQ(quantized_values(soft).back(), nominal_soft_magnitude);
        }
    }
}

TEST(SoftBits, OutliersDoNotSetTheScale)
{
    soft_values soft(2000, 1);
    std::fill_n(soft.begin(), 600, 1e20F);
    std::fill_n(soft.begin() + 1000, 600, 1e-20F);
    EXPECT_EQ(quantized_values(soft).back(), nominal_soft_magnitude);
}

} // namespace
} // namespace gr::wlan::test
