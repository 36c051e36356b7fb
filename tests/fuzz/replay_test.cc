// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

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

} // namespace
} // namespace gr::wlan::test
