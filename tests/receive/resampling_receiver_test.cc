// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/mac/frames.h>
#include <gnuradio/wlan/receive/resampling_receiver.h>
#include <gnuradio/wlan/transmit/resampling_modulator.h>

namespace gr::wlan::test {
namespace {

TEST(ResamplingReceiver, PlacesAPacketOnTwoAntennasInAStreamAndInARecording)
{
    const auto frame = beacon_frame();
    receiver_options options;
    options.antennas = 2;
    for (const double rate : { 20.48e6, 61.44e6 }) {
        samples air(1536);
        const samples packet = transmit(frame, phy_mode::ht(7), 1, { false }, rate);
        air.insert(air.end(), packet.begin(), packet.end());
        const std::size_t size = air.size();
        for (std::size_t i = 0; i < size; ++i) {
            air.push_back(air[i] * std::complex<float>(0, 0.5));
        }

        resampling_receiver receiver(options, { rate });
        EXPECT_TRUE(refuses([&] { receiver.set_rates({ 1e6 }); }, "needs 18 to 1280"));
        EXPECT_TRUE(receiver.process(air).empty()); // The filter holds its end back.
        for (const auto& found :
             { receiver.set_rates({ 25e6 }), receive(air, options, { rate }) }) {
            ASSERT_EQ(found.size(), 1);
            EXPECT_EQ(found[0].psdu, frame);
            EXPECT_EQ(found[0].start, 1536);
            EXPECT_NEAR(found[0].n_samples, packet.size(), 2);
        }
        EXPECT_EQ(receiver.position(), size);
    }
}

} // namespace
} // namespace gr::wlan::test
