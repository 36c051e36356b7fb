// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/coding/mac_fec.h>
#include <gnuradio/wlan/coding/scrambler.h>

#include <algorithm>
#include <numeric>

namespace gr::wlan::test {
namespace {

constexpr mac_fec_options precoded_form{ true, false };

class MacFec : public ::testing::Test
{
protected:
    static octets example(const std::string& name)
    {
        return json::load(source_file("tests/data/mac_fec_example.json"))[name].hex();
    }

    octets frame_with(std::size_t body, bool four_addresses = false)
    {
        octets frame = random_octets(random, (four_addresses ? 32 : 26) + body);
        frame[0] = 0x88;
        frame[1] = four_addresses ? 0x83 : 0x80 + random() % 3;
        return frame;
    }

    //! Changes \p count different octets among the \p size from \p first.
    void damage(octets& psdu, std::size_t first, std::size_t size, int count)
    {
        std::vector<std::size_t> places(size);
        std::iota(places.begin(), places.end(), first);
        std::shuffle(places.begin(), places.end(), random);
        for (int i = 0; i < count; ++i) {
            psdu[places[i]] ^= random() % 255 + 1;
        }
    }

    std::mt19937 random{ 11 };
};

TEST_F(MacFec, ReproducesTheDraftsExample)
{
    const octets frame = example("frame");
    const std::pair<const char*, mac_fec_options> forms[] = {
        { "published_plain", { false, true } },
        { "computed_plain", {} },
        { "computed_precoded", precoded_form }
    };
    for (const auto& [name, options] : forms) {
        SCOPED_TRACE(name);
        EXPECT_EQ(mac_fec_encode(frame, options), example(name));
        EXPECT_EQ(mac_fec_decode(example(name), options).frame, frame);
        EXPECT_EQ(fcs_ok(example(name)), !options.mirrored_crc);
    }
}

TEST_F(MacFec, CorrectsEightOctetsInEveryBlock)
{
    // From 205 to 207 octets, the FEC FCS straddles two blocks.
    for (const std::size_t body :
         { 0, 1, 203, 204, 205, 206, 207, 208, 209, 412, 2304 }) {
        for (const bool four_addresses : { false, true }) {
            const octets frame = frame_with(body, four_addresses);
            octets psdu = mac_fec_encode(frame);
            const std::size_t end = psdu.size() - fcs_size;
            damage(psdu, 0, 48, 8);
            damage(psdu, end, fcs_size, 2);
            for (std::size_t first = 48; first < end; first += 224) {
                damage(psdu, first, std::min<std::size_t>(224, end - first), 8);
            }
            const mac_fec_result result = mac_fec_decode(psdu);
            EXPECT_EQ(result.frame, frame) << body << ": " << result.reason;
            EXPECT_EQ(result.corrected, 8 * (1 + static_cast<int>(body + 4 + 207) / 208));
        }
    }
}

TEST_F(MacFec, ReportsFailureBeyondEight)
{
    const octets sent = mac_fec_encode(frame_with(204));
    for (int trial = 0; trial < 1000; ++trial) {
        octets psdu = sent;
        const bool in_header = trial % 2 == 0;
        damage(psdu, in_header ? 0 : 48, in_header ? 48 : 224, 9 + trial % 40);
        const mac_fec_result result = mac_fec_decode(psdu);
        ASSERT_FALSE(result.ok);
        ASSERT_TRUE(result.frame.empty());
    }
}

TEST_F(MacFec, ACorrectionInTheShortenedPartIsAFailure)
{
    // The parity of a lone octet that lies ahead of the header, where nothing is sent.
    octets lone = frame_with(0);
    lone.resize(26 + 208);
    std::fill(lone.begin() + 26, lone.end(), 0);
    lone[26] = 1;
    const octets parity = mac_fec_encode(lone);
    octets psdu = mac_fec_encode(frame_with(10));
    for (int i = 0; i < 16; ++i) {
        psdu[32 + i] ^= parity[48 + 208 + i];
    }
    EXPECT_EQ(mac_fec_decode(psdu).reason,
              "the header block has more than 8 wrong octets");
}

TEST_F(MacFec, TheFecFcsCatchesAWrongCodeword)
{
    octets psdu = mac_fec_encode(frame_with(300));
    const octets other = mac_fec_encode(frame_with(300));
    std::copy_n(&other[48], 224, &psdu[48]);
    EXPECT_EQ(mac_fec_decode(psdu).reason, "the FEC FCS is wrong after correction");
}

TEST_F(MacFec, OnlyThePrecodedFormSurvivesAWrongSeed)
{
    const octets frame = frame_with(300);
    for (const bool precoded : { false, true }) {
        // The difference of two scrambler sequences is one of the 127.
        for (int seed = 1; seed <= 127; ++seed) {
            octets psdu = mac_fec_encode(frame, { precoded });
            scramble({ psdu.data(), 8 * psdu.size() }, psdu.data(), seed);
            const mac_fec_result result = mac_fec_decode(psdu, { precoded });
            ASSERT_EQ(result.frame, precoded ? frame : octets()) << seed;
            ASSERT_EQ(result.corrected, precoded ? 1 : 0);
        }
    }
}

TEST_F(MacFec, ThePrecodedFormSurvivesABurstOfSevenOctetsInEachBlock)
{
    const octets frame = frame_with(204, true);
    octets psdu = mac_fec_encode(frame, precoded_form);
    damage(psdu, 3, 7, 7);
    damage(psdu, 100, 7, 7);
    EXPECT_EQ(mac_fec_decode(psdu, precoded_form).frame, frame);
}

TEST_F(MacFec, EveryOtherLengthFails)
{
    const octets psdu = mac_fec_encode(frame_with(230));
    for (std::size_t size = 72; size < psdu.size(); ++size) {
        ASSERT_FALSE(mac_fec_decode({ psdu.data(), size }).ok) << size;
    }
}

TEST_F(MacFec, SaysWhatIsWrongWithAFrame)
{
    const auto encoding = [](const octets& frame) {
        return [=] { mac_fec_encode(frame); };
    };
    const auto decoding = [](const octets& psdu) {
        return [=] { mac_fec_decode(psdu); };
    };
    octets frame = frame_with(0, true);
    frame.pop_back();
    EXPECT_TRUE(refuses(encoding({}), "too short"));
    EXPECT_TRUE(refuses(encoding(frame), "too short"));
    EXPECT_TRUE(refuses(decoding(octets(71)), "too short"));
    EXPECT_EQ(mac_fec_encode(frame_with(60791)).size(), mac_fec_max_size);
    EXPECT_TRUE(refuses(encoding(frame_with(60792)), "too long"));
    EXPECT_TRUE(refuses(decoding(octets(65536)), "too long"));

    const std::tuple<int, int, const char*> faults[] = { { 0x08, 0x80, "not QoS Data" },
                                                         { 0xC8, 0x80, "not QoS Data" },
                                                         { 0x88, 0x00, "FEC bit" } };
    for (const auto& [first, second, words] : faults) {
        frame = frame_with(100);
        frame[0] = first;
        frame[1] = second;
        EXPECT_TRUE(refuses(encoding(frame), words));
        EXPECT_NE(mac_fec_decode(frame).reason.find(words), std::string::npos);
        append_fcs(frame);
        EXPECT_TRUE(refuses(decoding(frame), words));
    }
}

} // namespace
} // namespace gr::wlan::test
