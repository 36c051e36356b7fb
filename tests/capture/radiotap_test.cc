// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/capture/pcap.h>
#include <gnuradio/wlan/coding/crc.h>

#include <cmath>

namespace gr::wlan::test {
namespace {

octets joined(octets first, const octets& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

octets with_fcs(octets frame)
{
    append_fcs(frame);
    return frame;
}

octets after_flags(std::uint8_t flags, const octets& frame)
{
    return joined({ 0, 0, 9, 0, 2, 0, 0, 0, flags }, frame);
}

TEST(Radiotap, ReadsAlignedFieldsBehindSeveralPresenceWords)
{
    // clang-format off
    const octets header = {
        0, 0, 37, 0,
        0x6b, 0x00, 0x08, 0xa0,  0x20, 0, 0, 0, // A second word, as for each antenna.
        9, 9, 9, 9,  1, 2, 3, 4, 5, 6, 7, 8,    // Padding, and the TSF timer.
        0x10, 9,  0x3c, 0x14, 0x40, 0x01,       // FCS; 5180 MHz.
        0xd8, 0xa1,                             // -40 dBm over -95 dBm.
        0x37, 0x35, 5,                          // 40 MHz, short GI, LDPC, STBC; MCS 5.
        0xd0, 0,  0xaa };
    // clang-format on
    const auto [fields, size] = parse_radiotap(header);
    EXPECT_EQ(size, 37U);
    EXPECT_TRUE(fields.has_fcs);
    EXPECT_EQ(fields.frequency, 5180e6);
    EXPECT_EQ(fields.snr, 55);
    EXPECT_EQ(fields.mode,
              (phy_mode{ ppdu_format::ht, 5, 40, fec_coding::ldpc, 1, true }));
}

TEST(Radiotap, GivesAModeOnlyWhereItIsKnownAndOurs)
{
    const auto of_rate = [](std::uint8_t rate) {
        return parse_radiotap(octets{ 0, 0, 9, 0, 4, 0, 0, 0, rate }).fields.mode;
    };
    EXPECT_EQ(of_rate(12), phy_mode::non_ht(0));
    EXPECT_EQ(of_rate(108), phy_mode::non_ht(7));
    EXPECT_EQ(of_rate(22), (phy_mode{ ppdu_format::dsss, 3, 20, fec_coding::bcc }));
    EXPECT_EQ(of_rate(44), std::nullopt); // PBCC.

    const auto of_mcs = [](std::uint8_t known, std::uint8_t flags, std::uint8_t mcs) {
        return parse_radiotap(octets{ 0, 0, 11, 0, 0, 0, 8, 0, known, flags, mcs })
            .fields.mode;
    };
    EXPECT_EQ(of_mcs(0x02, 0xff, 9), phy_mode::ht(9, fec_coding::bcc));
    EXPECT_EQ(of_mcs(0x13, 0x13, 9), phy_mode::ht(9)); // The upper half of 40 MHz.
    EXPECT_EQ(of_mcs(0x3d, 0, 9), std::nullopt);
    EXPECT_EQ(of_mcs(0x3f, 0, 32), std::nullopt);
}

TEST(Radiotap, WritesTheOctetsThatTheFormatDefines)
{
    radiotap_fields fields;
    fields.has_fcs = true;
    fields.mode = phy_mode::ht(7);
    fields.frequency = 2437.2e6;
    fields.snr = 24.6;
    fields.ampdu_reference = 0x01020304;
    fields.ampdu_last = true;
    // clang-format off
    EXPECT_EQ(build_radiotap(fields), (octets{
        0, 0, 28, 0,  0x0a, 0x30, 0x18, 0,  0x10, 0,  0x85, 0x09, 0xc0, 0,  25, 0,
        0x7f, 0x10, 7, 0,  4, 3, 2, 1, 0x0c, 0, 0, 0 }));
    // clang-format on
}

TEST(Radiotap, CarriesEveryMode)
{
    std::vector<phy_mode> modes = ht_modes(fec_coding::bcc);
    for (int mcs = 0; mcs < 8; ++mcs) {
        modes.push_back(phy_mode::non_ht(mcs));
    }
    radiotap_fields fields;
    for (const phy_mode& mode : modes) {
        for (const int divider : { 1, 2, 4 }) {
            fields.mode = mode;
            fields.clock_divider = divider;
            const radiotap_fields read = parse_radiotap(build_radiotap(fields)).fields;
            EXPECT_EQ(read.mode, mode) << label(mode);
            EXPECT_EQ(read.clock_divider, divider);
        }
    }
}

TEST(Radiotap, NamesWhatIsWrong)
{
    const auto refused = [](const octets& record, const char* words) {
        return refuses([&] { parse_radiotap(record); }, words);
    };
    EXPECT_TRUE(refused({ 0, 0, 8 }, "3 octets"));
    EXPECT_TRUE(refused({ 1, 0, 8, 0, 0, 0, 0, 0 }, "version is 1"));
    EXPECT_TRUE(refused({ 0, 0, 9, 0, 0, 0, 0, 0 }, "length is 9"));
    EXPECT_TRUE(refused({ 0, 0, 7, 0, 0, 0, 0, 0 }, "length is 7"));
    EXPECT_TRUE(refused({ 0, 0, 8, 0, 0, 0, 0, 0x80, 0, 0, 0, 0 }, "presence words"));
    EXPECT_TRUE(refused({ 0, 0, 9, 0, 8, 0, 0, 0, 0, 0, 0, 0 }, "field 3"));

    radiotap_fields fields;
    for (const double frequency : { -1.0, double{ INFINITY }, double{ NAN } }) {
        fields.frequency = frequency;
        EXPECT_TRUE(refuses([&] { build_radiotap(fields); }, "positive number of Hz"));
    }
}

TEST(Radiotap, WritesEvery60GhzChannelAndNoOfdmFlag)
{
    radiotap_fields fields;
    fields.mode = phy_mode{ ppdu_format::dmg, 1, 2160 };
    fields.frequency = 64800e6;
    EXPECT_EQ(build_radiotap(fields),
              (octets{ 0, 0, 14, 0, 0x0a, 0, 0, 0, 0, 0, 0x20, 0xfd, 0, 0 }));
    for (const double frequency : { 66960e6, 69120e6, 1e300 }) {
        fields.frequency = frequency;
        EXPECT_EQ(build_radiotap(fields), (octets{ 0, 0, 9, 0, 2, 0, 0, 0, 0 }));
    }
}

TEST(Radiotap, StaysInsideRandomRecords)
{
    std::mt19937 random(1);
    int parsed = 0;
    for (int round = 0; round < 5000; ++round) {
        octets record = random_octets(random, 8 + random() % 100);
        record[0] = record[3] = 0;
        record[2] %= record.size() + 2;
        try {
            EXPECT_LE(parse_record(record, true).octets.size(),
                      record.size() - record[2]);
            ++parsed;
        } catch (const std::invalid_argument&) {
            continue;
        }
    }
    EXPECT_GT(parsed, 1000);
}

TEST(CaptureRecord, GivesTheSamePsduWithOrWithoutFcs)
{
    const octets ack = { 0xd4, 0, 0, 0, 1, 2, 3, 4, 5, 6 };
    const octets whole = with_fcs(ack);
    EXPECT_EQ(parse_record(ack, false).psdu(), whole);
    EXPECT_EQ(parse_record(whole, false).psdu(), whole);
    EXPECT_EQ(parse_record(after_flags(0, ack), true).psdu(), whole);
    EXPECT_EQ(parse_record(after_flags(0, whole), true).psdu(), whole);
    EXPECT_EQ(parse_record(after_flags(0x30, whole), true).psdu(), whole);
}

TEST(CaptureRecord, NeverMakesABadFrameGood)
{
    const octets frame(20, 8);
    const captured_frame kept = parse_record(after_flags(0x10, frame), true);
    EXPECT_TRUE(kept.radio.bad_fcs);
    EXPECT_EQ(kept.psdu(), frame);
    EXPECT_FALSE(fcs_ok(parse_record(after_flags(0x40, frame), true).psdu()));
}

TEST(CaptureRecord, RemovesThePaddingBehindEachKindOfHeader)
{
    const std::tuple<int, int, int, int> kinds[] = {
        { 0x88, 0x01, 26, 2 }, { 0x88, 0x81, 30, 2 }, { 0x88, 0x03, 32, 0 },
        { 0x08, 0x03, 30, 2 }, { 0x08, 0x00, 24, 0 }, { 0x80, 0x00, 24, 0 },
        { 0xd4, 0x00, 10, 2 }, { 0xb4, 0x00, 16, 0 }
    };
    std::mt19937 random(2);
    for (const auto& [kind, flags, header, padding] : kinds) {
        octets frame = random_octets(random, header + 8);
        frame[0] = kind;
        frame[1] = flags;
        const octets whole = with_fcs(frame);
        octets padded = whole;
        padded.insert(padded.begin() + header, padding, 0xee);
        EXPECT_EQ(parse_record(after_flags(0x30, padded), true).psdu(), whole) << header;
        padded.resize(padded.size() - fcs_size);
        EXPECT_EQ(parse_record(after_flags(0x20, padded), true).psdu(), whole) << header;
    }
}

} // namespace
} // namespace gr::wlan::test
