// SPDX-License-Identifier: GPL-3.0-or-later

// Sends a frame through the transmitter and the receiver, without a flowgraph.

#include <gnuradio/wlan/mac/frames.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <iostream>

int main()
{
    namespace wlan = gr::wlan;

    const std::vector<std::uint8_t> payload(100, 0x5a);
    const auto psdu = wlan::data_frame(payload);
    const auto samples = wlan::transmit(psdu, wlan::phy_mode::ht(4));

    const auto packets = wlan::receive(samples);
    for (const auto& packet : packets) {
        std::cout << packet.psdu.size() << " octets, MCS " << packet.mode.mcs << ", "
                  << wlan::to_string(packet.mode.coding) << '\n';
    }
    return packets.size() == 1 && packets[0].psdu == psdu ? 0 : 1;
}
