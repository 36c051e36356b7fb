// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include "support/blocks.h"

#include <boost/algorithm/hex.hpp>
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

octets from_hex(const std::string& digits)
{
    octets all;
    boost::algorithm::unhex(digits, std::back_inserter(all));
    return all;
}

TEST(FuzzFinding, AFalseAlarmDoesNotMistimeTheNext60GHzPacket)
{
    dmg_target.run(fuzz_input(from_hex("05030c002b02ff0304f77f43a3950400ff0304802080")));
    dmg_target.run(fuzz_input(from_hex("05ffffff0304009500000000000004000000000000a6")));
}

TEST(FuzzFinding, ABadHeaderDoesNotMistimeTheNextDsssPacket)
{
    dsss_target.run(fuzz_input(from_hex("ffff2b06006effff010080a3")));
}

TEST(FuzzFinding, AToneIsNotSubtractedAfterItHasEnded)
{
    receiver_target.run(fuzz_input(from_hex(
        "061e03022b5c514002a34e88808dfbe346a3b286ff46df579b530753651f9fc8c209af73"
        "7ca974e927330ba8a15556435002b64e0cf48879d3d58069497f694e02e9fc0a7d98af6f"
        "ac248e062dfeae5ebb51917db286ff46df579b530753651f9fc8c209af737ca974e92736"
        "0ba8a15556435002b64e0cf48879d3d58069497f694e02e9fc0a7d98af6fac248e062dfe"
        "ae5ebb51917dd1675f8d8e0764004e0304005c514002a34e88808dfbe346a3b286ff46df"
        "579b530753651f9fc8c209af73d1675f8d8e076441000304005c514002a34e88808dfbe3"
        "46a3b286ff46df579b530753651f9fc8c209af73a974e927360ba8a15556435002b64e88"
        "80d379d569f40c497f694e02e9fc0a7d98af6fac248e062dfeae5ebb51917dd1675f8d8e")));
}

TEST(FuzzFinding, AHugeSampleIsNotTakenForATone)
{
    receiver_target.run(fuzz_input(from_hex(
        "0bc8040401000006235c514002a34e88808dfbe3a346b286ff46df579b5307535a1f9fc8"
        "c209af88568b1627330ba8a1555643eaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaea"
        "eaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaa3b24848484848484848484848484848484848"
        "484848484848484848484848484848484848484848484848484848484848484848484848"
        "48484848484848484848484886ff46df579b53075346df579b530753651f9fc8c2092f73"
        "a974e927360ba8a15556435002b64e8880d379d569f40c497f694e02e9fc0a7d98af6fac"
        "248e062dfe01000000000000a1ae5ebb51911e0f0f11141013130d10090f0c0d0c080e15"
        "000f080411041310090e0905100d0e1111090c100d100d0b0d0b0b090f0f070a0a0a0806"
        "0e0c060a0c050a08090e0603022b5c514002a34e88808dfbe346eaeaeaeaeaeaeaeaeaea"
        "eaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaae"
        "eaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaeaea06ffff5f8d8e"
        "042c0147bc000000")));
}

TEST(FuzzFinding, AHugeSampleDoesNotHideTheEndOfATone)
{
    receiver_target.run(fuzz_input(from_hex(
        "061e03022b5c514002a34e88a34e88808dfbe346a3b286ff46df579b5307530400000000"
        "000000651f9fc8c209afc209af73ffff003e360ba8a155564309afc209af73ffffff3e36"
        "0ba8a15556435002b64e8880d301000000000000a179d569f4694e02e9fc0a7d98af6fac"
        "248e062dfeae4e88808dfbe346a3b286ff46df579b510753651f9fc8c209af73a974e927"
        "320ba8a15556435002b64e8880d379d569f42c49c8c209af73a974e927320ba8a1555643"
        "5002b64e8880d379d569f42c497f694e02e9fc0a7d98af6fac248e062dfeae5ebb51917d"
        "d1675f8d917dd1675f8e8d8e5002b64e8880000000000000000000000000000000000000"
        "0000000000000000000000000000000000000000000000000000000000000000000000e0"
        "0000000000000000000000000000000000004002a34e88808dfbe346a3b286ff46df579b"
        "530753651fcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcb"
        "cbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcbcb9f"
        "c8c209af09afe9c2a9737427360ba8a15556435002b64e5b000000d569f40c497f69a974"
        "e927360ba8a155ffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
        "d301000000000000a179d569f4694e02e9fc0a7d98af6fac248e062dfeae5ebb51126405"
        "07275c514002a34e88808dfbe346a3b2862346df579b530753651f9fc8c20902e9fc0a7d"
        "98af6fac248e062dfeae5ebb51917dd1675f8d917dd1675f8e8d8e")));
}

TEST(FuzzFinding, AToneThatEndedStaysOffInTheNextBlock)
{
    receiver_target.run(fuzz_input(from_hex(
        "061e0508675c5153ff0b0051c85c0106a3b286467edf579b0753ffffffff4e8ef4038026"
        "26474734344a4a22225b5b1aff467edf579b07534e8ef403802626474734344a4a22225b"
        "5b1a1a4b4b4949202043433b3b60601c1c53531c1c3e3e14143f3f2b2b636321214c4c11"
        "111e1e3334282847471b1b5b5b1b1b4e4e31fc0000030303030303030303030303030303"
        "030303030303030303f50303030303030303030303030303030303030303030303030303"
        "030303030303030303030303030303030303030303030303030303030303030025252525"
        "252525252525dbdd25252525252525252525252525252525252525252525252525252525"
        "2525252525250811050e150c160d1f161f160811000b1e152118010a040d0912050e1d14"
        "20170d160e17160d170e160d140b0e17121b130a19100e170d160d160710180f170e73a9"
        "74e927360ba8a155564350020121000000000000a1b64e8880d379d569f40c497f694e02"
        "e9fc0a7d68509053db71f9d9feae5e5036252cffffffffffffffffffffffffffffffffff"
        "ffff25252525252525252525252525252525252525252525252525252525252525252525"
        "252525252525252525252525252525252525252525252525252525252525252525252525"
        "25252525252525252525252525252525252525252525315036252c29525f8d8e")));
}

TEST(FuzzFinding, APacketDoesNotBringBackATone)
{
    receiver_target.run(fuzz_input(from_hex(
        "061e0307275c0d0605040503050404040405040503050404040403030503050506020303"
        "050307030407040503050206020407030506050403050505030504020503050507010204"
        "04020307050603060b0800086fac51d1bb675f8d8e08ffff1e")));
}

TEST(FuzzFinding, AGoodFrameUnderAFalseLengthHidesNoPacket)
{
    receiver_target.run(fuzz_input(from_hex(
        "0bc806004e88808dfbe346a3b286ff46df579b539b530753651f9fc8c209af73a974e927"
        "320ba8a15556435002b64e8880d379d501070a04070e050900030c040b0b05d9060d030e"
        "0106f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3"
        "f3f3f30a070a08040b050109030c0a050802040c010b0e030d030708060a040d040c0b04"
        "0a050207070000000000000000000000000c0b000e030400000000000000000004600007"
        "53651f9fc8c209af73a974e927320ba87aa155564350020bc80508675c514002a34e8880"
        "8dfbe346a3b286ff46df579b5307b89b530753651f9fc8c209af09afe9c2a973a8a155ff"
        "ffffffffffffffffffffffffffffff7fffffffffffffffffffffffffffffffffffffffff"
        "ffff0753651f9fb64e8880d3b64e8880d37953651f9fc8c2ffffffffffffffffff075365"
        "1f9f7d98af6fac248e062dfeae5ebb5191217dd1675f8d8e8ef403803002000009af73a9"
        "0a7d98af6fac248e062dfeff01021406201f11120908111025241415121113121a1b1e1d"
        "141507081b1c212022231d1c0d0c151428271c1b13140f3b2223201fa8a15509af73a90a"
        "7d98af6fac248e062dfeff01021413201f11120908111025241415121113121a1b101109"
        "0a13121f1e0d0c1514ffffffffffffffffffffffffffffffffffffae5ebb51917dd1675f"
        "b64e8880d379d5010400000000000000000004600000a18d8e2800")));
}

TEST(FuzzFinding, AStepInDcIsNotSubtractedAsATone)
{
    formats_target.run(fuzz_input(from_hex("64d64944710103edbf0cf6d8a0ccb359d915bd1dfc51"
                                           "d2782e1157fcb7df726b1e4fc3ece38ecb886333")));
}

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
