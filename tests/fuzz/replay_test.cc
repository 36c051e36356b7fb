// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include "support/blocks.h"

#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/blocks/transmitter.h>

namespace gr::wlan::test {

//! Names the target in the list of tests.
static void PrintTo(const fuzz_target* target, std::ostream* out)
{
    *out << target->name;
}

namespace {

class FuzzTarget : public ::testing::TestWithParam<const fuzz_target*>
{
};

TEST_P(FuzzTarget, HoldsOnItsSeedsWholeAndDamaged)
{
    std::mt19937 random(1);
    std::vector<octets> seeds = GetParam()->seeds();
    ASSERT_FALSE(seeds.empty());
    GetParam()->run(fuzz_input({}));
    for (std::size_t number = 0; number < seeds.size(); ++number) {
        octets& seed = seeds[number];
        for (int round = 0; round < 3; ++round) {
            SCOPED_TRACE(::testing::Message()
                         << "seed " << number << ", round " << round);
            ASSERT_NO_FATAL_FAILURE(GetParam()->run(fuzz_input(seed)));
            seed[random() % seed.size()] = static_cast<std::uint8_t>(random());
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Each, FuzzTarget, ::testing::ValuesIn(fuzz_targets));

// What fuzzing has found, each fault by itself.

TEST(FuzzFinding, AKeyThatIsNoSymbolDoesNotStopTheTransmitter)
{
    const pmt::pmt_t metadata =
        pmt::dict_add(pmt::make_dict(), pmt::from_long(0), pmt::PMT_T);
    hand_driven driven(transmitter::make());
    driven.send(pmt::cons(metadata, pmt::make_u8vector(50, 0)));
    samples burst;
    driven.pull(burst);
    EXPECT_EQ(burst.size(), waveform_size(50, {}, {}));
}

TEST(FuzzFinding, TheFractionOfRxTimeStaysBelowOne)
{
    samples air = transmit(numbered_frame(0, 36), {});
    air.resize(air.size() + 1000);
    gr::tag_t tag;
    tag.key = pmt::mp("rx_time");
    tag.value = pmt::make_tuple(pmt::from_uint64(9), pmt::from_double(-1e-30));
    hand_driven driven(receiver::make());
    driven.push(air, { tag });
    const pmt::pmt_t time = pdu(driven.take("out").at(0)).find("rx_time");
    const double fraction = pmt::to_double(pmt::tuple_ref(time, 1));
    EXPECT_LT(fraction, 1);
    EXPECT_NEAR(
        static_cast<double>(pmt::to_uint64(pmt::tuple_ref(time, 0))) + fraction, 9, 1e-9);
}

} // namespace
} // namespace gr::wlan::test
