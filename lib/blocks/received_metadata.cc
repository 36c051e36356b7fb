// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/received_metadata.h"

#include "blocks/frame_metadata.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/registry.h>

#include <algorithm>

namespace gr::wlan {

void write_measurements(pdu& frame, const received_packet& packet)
{
    frame.set_octets(packet.psdu);
    write_mode(frame, packet.mode);
    if (packet.scrambler_seed != 0) {
        frame.set_integer("scrambler_seed", packet.scrambler_seed);
    }
    frame.set_flag("crc_included", true);
    frame.set_flag("fcs_ok", packet.fcs_ok);
    if (packet.ampdu_count > 0) {
        frame.set_integer("ampdu_index", packet.ampdu_index);
        frame.set_integer("ampdu_count", packet.ampdu_count);
    }
    frame.set_integer("start", packet.start);
    frame.set_integer("n_samples", packet.n_samples);
    frame.set_real("power", packet.power);
    frame.set_real("snr", packet.snr);
    frame.set_real("evm", packet.evm);
    frame.set_real("cfo", packet.cfo);
    frame.set_real("iterations", packet.iterations);
    frame.set("csi", pmt::init_c32vector(packet.csi.size(), packet.csi));
    frame.set("csi_tones",
              pmt::init_s32vector(packet.csi_tones.size(), packet.csi_tones));
    frame.set("csi_raw", pmt::init_c32vector(packet.csi_raw.size(), packet.csi_raw));
    frame.set_integer("antennas", packet.antennas);
    frame.set_real("tone_spacing", packet.tone_spacing);
    if (!packet.impulse_response.empty()) {
        const auto& taps = packet.impulse_response;
        frame.set("impulse_response", pmt::init_c32vector(taps.size(), taps));
        frame.set_integer("ppdu_index", packet.ppdu_index);
    }
    if (packet.sta_id) {
        frame.set_integer("sta_id", *packet.sta_id);
    }
}

void write_as_ieee802_11(pdu& frame, const received_packet& packet, double frequency)
{
    const std::size_t size = packet.psdu.size();
    frame.set_octets({ packet.psdu.data(), size - std::min(size, fcs_size) });
    frame.set("frame bytes", pmt::from_uint64(size));
    // gr-ieee802-11 would read any other format's MCS as a non-HT rate.
    if (const std::optional<int> rate = non_ht_rate(packet.mode)) {
        frame.set("encoding", pmt::from_uint64(*rate));
    }
    if (!packet.fcs_ok) {
        frame.set_flag("fcs_ok", false);
    }
    frame.set_real("snr", packet.snr);
    frame.set_real("nominal frequency", frequency);
    frame.set_real("frequency offset", packet.cfo);
    frame.set_real("beta", 0); // The common phase, which is part of our `csi`.
    constexpr std::size_t n_tone = 52;
    if (packet.csi_tones.size() >= n_tone) {
        const std::size_t outside = packet.csi_tones.size() - n_tone;
        frame.set("csi", pmt::init_c32vector(n_tone, &packet.csi[outside / 2]));
    }
    frame.set_integer("dlt", 105);
}

} // namespace gr::wlan
