// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/mapper.h"

#include "support/testing.h"

#include <gnuradio/wlan/coding/bcc_ppdu_decoder.h>

namespace gr::wlan::test {
namespace {

TEST(Mapper, TakesAnyCountOfTonesStreamsAndBits)
{
    std::mt19937 random(1);
    const tone_plan plan = tone_plan::symmetric(256, 2, 122, { 11, 39, 75, 103 });
    for (const int n_bpsc : { 1, 2, 4, 6, 8, 10, 12 }) {
        for (const int n_ss : { 1, 3, 8 }) {
            const bit_order& order = bit_order_for({ 234, n_bpsc, n_ss });
            const octets bits = random_octets(random, octets_for(11 * order.n_cbps));
            const bit_view coded{ bits.data(), std::size_t{ 11 } * order.n_cbps };
            stream_mapper mapper(coded, { &plan, &order, {} }, n_ss - 1);
            const int s = std::max(1, n_bpsc / 2);
            spectrum tones(256);
            for (int symbol = 0; symbol < 11; ++symbol) {
                mapper.map(symbol, tones.data());
                for (int k = 0; k < 234; ++k) {
                    int index = 0;
                    for (int bit = 0; bit < n_bpsc; ++bit) {
                        const int turn = (k * n_bpsc + bit) / s * n_ss + n_ss - 1;
                        index |= coded[symbol * order.n_cbps + turn * s + bit % s] << bit;
                    }
                    ASSERT_EQ(tones[plan.data[k]], constellation_for(n_bpsc)[index])
                        << n_bpsc;
                }
            }
        }
    }
}

TEST(BccEncoders, AnyNumberTakeBitsInTurnAndLeaveTheirRestLast)
{
    // Each symbol has 10 coded bits of each of 3 encoders: two turns of 4, and 2 over.
    const bcc_encoders three{ { 1, 2 }, 3, 4, 30 };
    octets bits(60);
    bits[1] = 1; // The second encoder's impulse response: 11 01 11 11 00 10 11
    packed_bits coded;
    bcc_ppdu_encoder().encode(pack_bits(bits), three, coded);
    octets expected(120);
    for (const int place : { 4, 5, 7, 16, 17, 18, 19, 34, 36, 37 }) {
        expected[place] = 1;
    }
    EXPECT_EQ(unpack_bits(coded), expected);

    std::vector<std::int8_t> soft;
    for (const int bit : expected) {
        soft.push_back(bit == 1 ? 16 : -16);
    }
    packed_bits decoded;
    bcc_ppdu_decoder().decode(soft, three, 60, decoded);
    EXPECT_EQ(unpack_bits(decoded), bits);
}

} // namespace
} // namespace gr::wlan::test
