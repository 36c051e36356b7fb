// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/packet_report.h"

#include "base/decibels.h"

#include <algorithm>

namespace gr::wlan {
namespace {

//! Scales the estimates so that they are 1 where the samples are those of transmit().
void report_channel(const packet_signal& signal,
                    const packet_plan& plan,
                    const user_plan& user,
                    const channel_estimate& channel,
                    received_packet& packet)
{
    const symbol_layout& layout = user.layout;
    const int size = channel.response.size();
    std::vector<int>& tones = packet.csi_tones;
    const std::vector<int>& own =
        channel.summed_pilots ? layout.tones->data : layout.tones->used;
    for (int copy = 0; copy < channel.band.size; copy += layout.tones->size) {
        const int shift = channel.band.first + copy - size / 2;
        const auto first = tones.insert(tones.end(), own.begin(), own.end());
        std::for_each(first, tones.end(), [shift](int& tone) { tone += shift; });
    }
    const packet_field& data = plan.data_field();
    packet.tone_spacing = 1e9 / data.period_ns;
    const tone_row ramp = advancing_ramp(size, channel.profile.first_arrival());
    tone_row row(size);
    const auto scale = [&](const channel_response& response, int antenna, int stream) {
        const float gain = signal.carrier.scaling[antenna].gain * data.scale * user.gain;
        kernels::multiply_scaled(response.row(antenna, stream).data(),
                                 ramp.data(),
                                 std::isnormal(gain) ? 1 / gain : 0,
                                 row.data(),
                                 size);
    };
    const auto append = [&](std::vector<gr_complex>& to) {
        const gr_complex* centre = &row[size / 2];
        to.reserve(to.size() + tones.size());
        for (std::size_t first = 0, end = 0; first < tones.size(); first = end) {
            // Tones rise, so a run without a gap can be found by halving.
            end = std::partition_point(&tones[first],
                                       tones.data() + tones.size(),
                                       [&](const int& tone) {
                                           return tone - tones[first] ==
                                                  &tone - &tones[first];
                                       }) -
                  tones.data();
            to.insert(to.end(), centre + tones[first], centre + tones[end - 1] + 1);
        }
    };
    for (int stream = 0; stream < layout.n_sts(); ++stream) {
        scale(channel.response, 0, stream);
        unshift_and_unrotate(channel.band.of(span<gr_complex>(row)),
                             data.shifts_ns[stream] * plan.bandwidth / 1000.0,
                             data.rotation);
        append(packet.csi);
    }
    for (int antenna = 0; antenna < signal.antennas(); ++antenna) {
        for (int stream = 0; stream < layout.n_sts(); ++stream) {
            scale(channel.raw, antenna, stream);
            append(packet.csi_raw);
        }
    }
}

} // namespace

received_packet report_packet(const packet_signal& signal,
                              const packet_plan& plan,
                              const user_plan& user,
                              const channel_estimate& channel,
                              const decoded_user& decoded)
{
    received_packet packet;
    packet.psdu = decoded.data.psdu;
    packet.mode = user.mode;
    packet.sta_id = user.sta_id;
    packet.scrambler_seed = decoded.data.scrambler_seed;
    packet.iterations = decoded.data.iterations;
    packet.constellation = decoded.points;

    const int size = channel.response.size();
    packet.start = signal.time_zero + channel.profile.first_arrival();
    packet.n_samples = signal.samples_in(plan.duration_ns());
    packet.channel_offset = signal.bandwidth *
                            (2 * channel.band.first + channel.band.size - size) /
                            (2 * size);
    packet.antennas = signal.antennas();
    double power = 0;
    for (int antenna = 0; antenna < packet.antennas; ++antenna) {
        const double gain = signal.carrier.scaling[antenna].gain;
        const double energy = energy_of(channel.response.row(antenna, 0).data(),
                                        channel.response.streams() * size);
        power += energy > 0 ? energy / (gain * gain) : 0;
    }
    packet.power = in_decibels(power / packet.antennas);
    packet.snr = in_decibels(channel.response.energy() /
                             (channel.noise.variance * size * packet.antennas));
    packet.evm = in_decibels(decoded.error_power);
    packet.cfo = signal.carrier.frequency / (2 * M_PI) * signal.bandwidth * 1e6;
    report_channel(signal, plan, user, channel, packet);
    return packet;
}

} // namespace gr::wlan
