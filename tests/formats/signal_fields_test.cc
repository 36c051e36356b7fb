// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include "formats/packet_plan.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/signal_fields.h>

namespace gr::wlan::test {
namespace {

std::string field_text(std::uint64_t field, int count)
{
    std::string text;
    for (int bit = 0; bit < count; ++bit) {
        text += std::to_string(field >> bit & 1);
    }
    return text;
}

TEST(SignalFields, KnownHeaders)
{
    EXPECT_EQ(field_text(l_sig_bits(5, 100), 24), "101100010011000000000000");
    phy_mode mode = phy_mode::ht(0, fec_coding::bcc);
    EXPECT_EQ(field_text(ht_sig_bits(100, mode), 48),
              "000000000010011000000000111000000011111100000000");
    EXPECT_EQ(ppdu_timing::from_mode(100, mode).n_sym, 32);
    EXPECT_EQ(ppdu_timing::from_mode(100, mode).l_length, 105);
    mode.short_gi = true;
    EXPECT_EQ(ppdu_timing::from_mode(100, mode).l_length, 96);
}

TEST(SignalFields, LongestPacketIsWhatLSigCanAnnounce)
{
    const phy_mode mode = phy_mode::ht(0, fec_coding::bcc);
    EXPECT_EQ(ppdu_timing::from_mode(4423, mode).l_length, 4095);
    EXPECT_TRUE(refuses([&] { ppdu_timing::from_mode(4424, mode); }, "5484 us"));
}

TEST(SignalFields, StandardsInterleavedBits)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json tables = json::load(outside_file("ofdm/annex/stages.json"));
    const auto interleaved = [](bit_view coded, int mcs) {
        octets bits;
        for (const int source : layout_of(phy_mode::non_ht(mcs)).order->streams[0]) {
            bits.push_back(coded[source] ? 1 : 0);
        }
        return bits;
    };
    packed_bits header;
    bcc_encode(pack_bits(tables["signal_bits"].bits()), { 1, 2 }, header);
    EXPECT_EQ(unpack_bits(header), tables["signal_encoded"].bits());
    EXPECT_EQ(interleaved(header, 0), tables["signal_interleaved"].bits());
    const octets psdu = published_example("bcc_example")["psdu_hex"].hex();
    EXPECT_EQ(interleaved(data_encoder().encode(psdu, phy_mode::non_ht(5)), 5),
              tables["data_interleaved"].bits());
}

} // namespace
} // namespace gr::wlan::test
