// SPDX-License-Identifier: GPL-3.0-or-later

#include <boost/crc.hpp>
#include <gnuradio/fec/cc_decoder.h>
#include <gnuradio/wlan/vector_path.h>
#include <gtest/gtest.h>
#include <hwy/targets.h>
#include <zlib.h>

// The three functions that the cross build needs of libraries which it does not have.

// Highway reports no NEON on a CPU without AES, as a Raspberry Pi 4 is.
std::int64_t hwy::SupportedTargets() { return HWY_SCALAR | HWY_EMU128; }

uLong crc32_z(uLong /*crc*/, const Bytef* buf, z_size_t len)
{
    boost::crc_32_type crc;
    crc.process_bytes(buf, len);
    return crc.checksum();
}

// NOLINTBEGIN(performance-unnecessary-value-param): the signature is gr-fec's.
gr::fec::generic_decoder::sptr gr::fec::code::cc_decoder::make(
    int, int, int, std::vector<int>, int, int, cc_mode_t, bool)
{
    throw std::logic_error("gr-fec is not built for this target");
}
// NOLINTEND(performance-unnecessary-value-param)

// Without this, every other test could pass on the plain twins alone.
TEST(Arm, RunsTheNeonPath)
{
    EXPECT_EQ(gr::wlan::vector_paths(), (std::vector<std::string>{ "neon", "plain" }));
}
