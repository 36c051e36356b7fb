// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/soft_demapper.h"

#include <gtest/gtest.h>

#include <array>
#include <random>

namespace gr::wlan::test {
namespace {

//! The definition: a search of all levels, whose Gray codes are sent highest bit first.
double searched_ratio(double value, int bits, int bit, double unit)
{
    std::array<double, 2> nearest = { 1e9, 1e9 };
    for (int i = 0; i < 1 << bits; ++i) {
        const double distance = value - (2 * i + 1 - (1 << bits)) * unit;
        double& best = nearest.at((i ^ (i >> 1)) >> (bits - 1 - bit) & 1);
        best = std::min(best, distance * distance);
    }
    return nearest[0] - nearest[1];
}

TEST(soft_demapper, agrees_with_a_search_of_all_levels)
{
    const std::pair<int, double> powers[] = { { 1, 1 },    { 2, 2 },   { 4, 10 },
                                              { 6, 42 },   { 8, 170 }, { 10, 682 },
                                              { 12, 2730 } };
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    std::uniform_real_distribution<float> anywhere(-1.6F, 1.6F);
    for (const auto& [bits, power] : powers) {
        const int each = (bits + 1) / 2;
        for (int trial = 0; trial < 200; ++trial) {
            const std::complex<float> point{ anywhere(random), anywhere(random) };
            std::vector<float> soft(bits);
            soft_demap({ &point, 1 }, bits, 0.25F, soft.data());
            for (int bit = 0; bit < bits; ++bit) {
                const double value = bit < each ? point.real() : point.imag();
                const double wanted =
                    searched_ratio(value, each, bit % each, 1 / std::sqrt(power)) / 0.25;
                ASSERT_NEAR(soft[bit], wanted, 2e-5) << bits << " bits, " << point;
            }
        }
    }
}

} // namespace
} // namespace gr::wlan::test
