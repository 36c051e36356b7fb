// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/blocks.h"
#include "support/heap.h"
#include "support/testing.h"

#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>
#include <volk/volk_alloc.hh>

// A PDU costs a few allocations, for its vector and its metadata. A long frame must cost
// no more than a short one, once the block's working memory has grown to hold it.

namespace gr::wlan::test {
namespace {

constexpr int short_frame = 40;
constexpr int long_frame = 4000; // 20 codewords or more, and 38 symbols or more.

const phy_mode counted_modes[] = { phy_mode::non_ht(4),
                                   phy_mode::ht(7),
                                   { ppdu_format::ht, 4, 40, fec_coding::bcc, 1, true } };

TEST(Allocations, AreCounted)
{
    std::vector<int> plain;
    volk::vector<float> aligned;
    EXPECT_EQ(allocations_in([] {}), 0);
    EXPECT_EQ(allocations_in([&] { plain.resize(10); }), 1);
    EXPECT_EQ(allocations_in([&] { aligned.resize(10); }), 1);

    const std::size_t before = heap_in_use();
    plain.resize(1 << 20);
    EXPECT_GT(heap_in_use(), before + (3 << 20));
}

//! The least of several tries, since a queue allocates now and then.
long steady_allocations(const std::function<void()>& work)
{
    long least = allocations_in(work);
    for (int round = 0; round < 2; ++round) {
        least = std::min(least, allocations_in(work));
    }
    return least;
}

TEST(Allocations, DoNotGrowWithThePdu)
{
    samples burst;
    for (const block_under_test& tested : every_pdu_block()) {
        const std::shared_ptr<pdu_block> block = tested.make();
        hand_driven driven(block);
        for (const phy_mode& mode : counted_modes) {
            const auto cost = [&](int length) {
                const pmt::pmt_t message =
                    tested.prepare(psdu_in_mode(numbered_frame(0, length), mode))
                        .to_message();
                return steady_allocations([&] {
                    driven.send(message);
                    driven.pull(burst);
                });
            };
            const long for_long = cost(long_frame);
            EXPECT_LE(for_long, cost(short_frame) + 2)
                << tested.name << ", " << label(mode);
        }
        EXPECT_EQ(block->errors(), 0U) << tested.name;
    }
}

TEST(Allocations, DoNotGrowWithTheReceivedPacket)
{
    for (const phy_mode& mode : counted_modes) {
        hand_driven driven(receiver::make({ mode.bandwidth }));
        const auto cost = [&](int length) {
            samples air = transmit(numbered_frame(0, length), mode);
            const std::size_t size = air.size() / mode.n_sts();
            for (std::size_t i = size; i < air.size(); ++i) {
                air[i - size] += std::exchange(air[i], 0);
            }
            air.resize(size + 2000);
            return steady_allocations([&] { driven.push(air); });
        };
        const long for_long = cost(long_frame);
        EXPECT_LE(for_long, cost(short_frame) + 2) << label(mode);
        EXPECT_EQ(driven.take("out").size(), 6U);
    }
}

} // namespace
} // namespace gr::wlan::test
