// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/ampdu.h>

#include <algorithm>

namespace gr::wlan::test {
namespace {

using frame_list = std::vector<octets>;

octets random_frame(std::mt19937& random, std::size_t size)
{
    octets frame = random_octets(random, size - fcs_size);
    append_fcs(frame);
    return frame;
}

octets aggregated(const frame_list& frames, int min_spacing = 0)
{
    ampdu_builder builder(min_spacing);
    for (const octets& frame : frames) {
        builder.add(frame);
    }
    return builder.take();
}

frame_list whole_frames(const octets& psdu)
{
    frame_list frames;
    for (const ampdu_frame& frame : split_ampdu(psdu)) {
        if (frame.fcs_ok) {
            frames.emplace_back(frame.octets.begin(), frame.octets.end());
        }
    }
    return frames;
}

//! The standard's shift register, a bit at a time.
octets delimiter_by_hand(unsigned length)
{
    const unsigned field = length << 4;
    unsigned r = 0xff;
    for (int bit = 0; bit < 16; ++bit) {
        r = (r << 1 & 0xff) ^ (((field >> bit ^ r >> 7) & 1) * 0x07);
    }
    unsigned crc = 0;
    for (int bit = 0; bit < 8; ++bit) {
        crc |= (~r >> (7 - bit) & 1) << bit;
    }
    return { std::uint8_t(field), std::uint8_t(field >> 8), std::uint8_t(crc), 'N' };
}

TEST(ampdu, every_delimiter_matches_the_shift_register)
{
    for (unsigned length = 1; length <= max_ampdu_frame_size; ++length) {
        const octets psdu = aggregated({ octets(length) });
        ASSERT_EQ(psdu.size(), 4 + length);
        ASSERT_EQ(octets(psdu.begin(), psdu.begin() + 4), delimiter_by_hand(length));
    }
}

TEST(ampdu, pads_all_but_the_last_frame_and_spaces_them_with_empty_delimiters)
{
    octets wanted = delimiter_by_hand(5);
    for (const octets& part : { octets{ 1, 2, 3, 4, 5, 0, 0, 0 },
                                octets{ 0x00, 0x00, 0x14, 0x4e, 0x00, 0x00, 0x14, 0x4e },
                                delimiter_by_hand(1),
                                octets{ 6 } }) {
        wanted.insert(wanted.end(), part.begin(), part.end());
    }
    EXPECT_EQ(aggregated({ { 1, 2, 3, 4, 5 }, { 6 } }, 17), wanted);
    EXPECT_EQ(split_ampdu(wanted).size(), 2U);
}

TEST(ampdu, one_wrong_bit_loses_at_most_the_frame_that_it_is_in)
{
    std::mt19937 random(1);
    const frame_list frames = { random_frame(random, 30),
                                random_frame(random, 41),
                                random_frame(random, 28),
                                random_frame(random, 35) };
    const octets psdu = aggregated(frames);
    for (std::size_t bit = 0; bit < 8 * psdu.size(); ++bit) {
        octets damaged = psdu;
        damaged[bit / 8] ^= 1 << bit % 8;
        frame_list wanted;
        std::size_t start = 4;
        for (const octets& frame : frames) {
            if (bit / 8 < start || bit / 8 >= start + frame.size()) {
                wanted.push_back(frame);
            }
            start += (frame.size() + 3) / 4 * 4 + 4;
        }
        ASSERT_EQ(whole_frames(damaged), wanted) << "bit " << bit;
        ASSERT_EQ(split_ampdu(damaged).size(), frames.size()) << "bit " << bit;
    }
}

TEST(ampdu, a_false_delimiter_swallows_no_frame)
{
    std::mt19937 random(2);
    octets decoy = delimiter_by_hand(100);
    decoy.resize(20);
    const frame_list behind = { random_frame(random, 40), random_frame(random, 90) };
    octets psdu = aggregated({ decoy, behind[0], behind[1] });
    psdu[3] = 0;
    EXPECT_EQ(whole_frames(psdu), behind);
}

TEST(ampdu, frames_outside_a_damaged_stretch_survive)
{
    std::mt19937 random(3);
    for (int trial = 0; trial < 200; ++trial) {
        frame_list frames;
        for (int i = 0; i < 10; ++i) {
            frames.push_back(random_frame(random, 14 + random() % 200));
        }
        const octets psdu = aggregated(frames, static_cast<int>(random() % 100));
        ASSERT_EQ(whole_frames(psdu), frames);

        octets damaged = psdu;
        const std::size_t from = random() % psdu.size();
        const std::size_t to = std::min<std::size_t>(psdu.size(), from + random() % 400);
        std::generate(&damaged[from], damaged.data() + to, std::ref(random));
        const frame_list found = whole_frames(damaged);
        for (const ampdu_frame& frame : split_ampdu(psdu)) {
            const std::size_t start = frame.octets.data() - psdu.data();
            if (start - 4 >= to || start + frame.octets.size() <= from) {
                const octets kept(frame.octets.begin(), frame.octets.end());
                ASSERT_EQ(std::count(found.begin(), found.end(), kept), 1) << trial;
            }
        }
    }
}

TEST(ampdu, a_cut_psdu_gives_the_frames_before_the_cut)
{
    std::mt19937 random(4);
    const frame_list frames = { random_frame(random, 30), random_frame(random, 30) };
    const octets psdu = aggregated(frames);
    for (std::size_t size = 0; size < psdu.size(); ++size) {
        EXPECT_EQ(whole_frames({ psdu.begin(), psdu.begin() + size }),
                  size < 34 ? frame_list() : frame_list{ frames[0] });
    }
}

TEST(ampdu, refuses_what_does_not_fit)
{
    ampdu_builder builder(0, 8191);
    EXPECT_TRUE(refuses([&] { builder.add(octets()); }, "is 0, but must be 1 to 4095"));
    EXPECT_TRUE(refuses([&] { builder.add(octets(4096)); }, "is 4096"));
    builder.add(octets(4095));
    EXPECT_TRUE(refuses([&] { builder.add(octets(4088)); }, "to 8192 octets"));
    builder.add(octets(4087));
    EXPECT_EQ(builder.take().size(), 8191U);
    EXPECT_EQ(builder.count(), 0);
    EXPECT_TRUE(refuses([] { ampdu_builder(-1); }, "min_spacing is -1"));
    EXPECT_TRUE(refuses([] { ampdu_builder(0, 65536); }, "max_length is 65536"));
}

TEST(Ampdu, LengthsHaveFourteenBitsWhereTheLimitsAllow)
{
    const ampdu_limits limits{ 1048575, 11454 };
    octets frame(4126);
    append_fcs(frame);
    EXPECT_TRUE(refuses([&] { ampdu_builder().add(frame); }, "4095"));
    ampdu_builder builder(0, 1048575, limits);
    builder.add(frame);
    const octets psdu = builder.take();
    EXPECT_EQ(octets(&psdu[0], &psdu[2]), (octets{ 0x24, 0x02 }));
    ASSERT_EQ(split_ampdu(psdu, limits).size(), 1U);
    EXPECT_TRUE(split_ampdu(psdu, limits)[0].fcs_ok);
    EXPECT_FALSE(split_ampdu(psdu)[0].fcs_ok);
}

} // namespace
} // namespace gr::wlan::test
