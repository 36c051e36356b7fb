// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/mac/channel_numbers.h>

#include <map>

namespace gr::wlan::test {
namespace {

constexpr auto side_above = secondary_side::above, side_below = secondary_side::below;

//! Every centre in MHz, with the count of primary channels that give it.
std::map<int, int>
centres_of(double band, int bandwidth, secondary_side side = secondary_side::usual)
{
    std::map<int, int> centres;
    for (int channel = 0; channel < 256; ++channel) {
        try {
            const double centre = channel_frequency(channel, bandwidth, band, side);
            const double primary = channel_frequency(channel, 20, band);
            EXPECT_LE(std::abs(centre - primary), (bandwidth - 20) * 0.5e6);
            centres[static_cast<int>(centre / 1e6)] += primary != centre ? 1 : 0;
        } catch (const std::invalid_argument&) { // NOLINT(bugprone-empty-catch)
        }
    }
    return centres;
}

std::map<int, int> each_from(int primaries, const std::vector<int>& centres)
{
    std::map<int, int> all;
    for (const int centre : centres) {
        all[centre] = primaries;
    }
    return all;
}

TEST(ChannelNumbers, NameTheCentresOfEveryBand)
{
    const std::tuple<int, double, double> known[] = {
        { 1, 0, 2412 },   { 14, 0, 2484 },  { 36, 0, 5180 },    { 177, 0, 5885 },
        { 178, 0, 5890 }, { 184, 0, 5920 }, { 184, 4.9, 4920 }, { 196, 0, 4980 },
        { 1, 6, 5955 },   { 2, 6, 5935 },   { 233, 6, 7115 },   { 2, 60, 60480 }
    };
    for (const auto& [channel, band, megahertz] : known) {
        EXPECT_EQ(channel_frequency(channel, 20, band), megahertz * 1e6) << channel;
        const channel_number back = nearest_channel(megahertz * 1e6 + 1e6);
        EXPECT_EQ(back.channel, channel);
        EXPECT_EQ(channel_frequency(channel, 20, back.band), megahertz * 1e6);
    }
    EXPECT_EQ(channel_frequency(172, 10), 5860e6);
    EXPECT_EQ(channel_frequency(1, 2160), 58320e6);
}

TEST(ChannelNumbers, BondAsTheOperatingClassesDo)
{
    EXPECT_EQ(centres_of(5, 40),
              each_from(2,
                        { 5190,
                          5230,
                          5270,
                          5310,
                          5510,
                          5550,
                          5590,
                          5630,
                          5670,
                          5710,
                          5755,
                          5795,
                          5835,
                          5875 }));
    EXPECT_EQ(centres_of(5, 80),
              each_from(4, { 5210, 5290, 5530, 5610, 5690, 5775, 5855 }));
    EXPECT_EQ(centres_of(5, 160), each_from(8, { 5250, 5570, 5815 }));
    EXPECT_EQ(centres_of(4.9, 40), each_from(2, { 4930, 4970 }));
    EXPECT_EQ(centres_of(6, 40).size(), 29);
    EXPECT_EQ(centres_of(6, 80).size(), 14);
    EXPECT_EQ(centres_of(6, 160),
              each_from(8, { 6025, 6185, 6345, 6505, 6665, 6825, 6985 }));
    for (const auto side : { side_above, side_below }) {
        EXPECT_EQ(centres_of(6, 320, side),
                  each_from(8, { 6105, 6265, 6425, 6585, 6745, 6905 }));
        EXPECT_EQ(centres_of(2.4, 40, side),
                  each_from(1, { 2422, 2427, 2432, 2437, 2442, 2447, 2452, 2457, 2462 }));
    }
}

TEST(ChannelNumbers, TakeTheUsualSideOrTheNumberOfTheCentre)
{
    EXPECT_EQ(channel_frequency(6, 40), 2447e6);
    EXPECT_EQ(channel_frequency(6, 40, 0, side_below), 2427e6);
    EXPECT_EQ(channel_frequency(11, 40), 2452e6);
    EXPECT_EQ(channel_frequency(37, 320), 6105e6);
    EXPECT_EQ(channel_frequency(37, 320, 6, side_above), 6265e6);
    EXPECT_EQ(channel_frequency(38, 40), 5190e6);
    EXPECT_EQ(channel_frequency(63, 320), 6265e6);
}

TEST(ChannelNumbers, RefuseWhatNoCardListensOn)
{
    EXPECT_TRUE(refuses([] { channel_frequency(15); }, "channel is 15"));
    EXPECT_TRUE(refuses([] { channel_frequency(3, 20, 6); }, "1, 5, 9"));
    EXPECT_TRUE(refuses([] { channel_frequency(36, 20, 2.4); }, "1 to 14 in the 2.4"));
    EXPECT_TRUE(refuses([] { channel_frequency(1, 20, 3); }, "band is 3"));
    EXPECT_TRUE(refuses([] { channel_frequency(36, 30); }, "bandwidth is 30"));
    EXPECT_TRUE(refuses([] { channel_frequency(6, 80); }, "no channel of 80 MHz"));
    EXPECT_TRUE(refuses([] { channel_frequency(36, 2160, 5); }, "no channel of 2160"));
    EXPECT_TRUE(refuses([] { channel_frequency(36, 40, 5, side_below); }, "half below"));
    EXPECT_TRUE(refuses([] { channel_frequency(6, 20, 0, side_above); }, "no secondary"));
}

} // namespace
} // namespace gr::wlan::test
