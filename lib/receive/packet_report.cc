// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/packet_report.h"

#include "receive/channel_estimator.h"

namespace gr::wlan {
namespace {

double in_decibels(double ratio) { return 10 * std::log10(std::max(ratio, 1e-100)); }

//! Scales the estimate so that it is 1 where the samples are those of transmit().
void report_channel(const packet_signal& signal,
                    const packet_plan& plan,
                    const symbol_layout& layout,
                    channel_estimate channel,
                    received_packet& packet)
{
    remove_data_shifts(plan, channel);
    const int size = channel.response.size();
    std::vector<int>& tones = packet.csi_tones;
    tones.reserve(channel.band.size);
    for (int copy = 0; copy < channel.band.size; copy += layout.tones->size) {
        for (const int tone : layout.tones->used) {
            tones.push_back(channel.band.first + copy + tone - size / 2);
        }
    }
    const float scale = 1 / (plan.data_field().scale * signal.carrier.scaling.gain);
    const tone_row ramp = advancing_ramp(size, channel.profile.first_arrival());
    packet.csi.reserve(tones.size() * layout.n_sts());
    for (int stream = 0; stream < layout.n_sts(); ++stream) {
        const span<gr_complex> row = channel.response.row(0, stream);
        kernels::multiply_scaled(row.data(), ramp.data(), scale, row.data(), size);
        for (const int tone : tones) {
            packet.csi.push_back(row[tone + size / 2]);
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
    packet.scrambler_seed = decoded.data.scrambler_seed;
    packet.iterations = decoded.data.iterations;
    packet.constellation = decoded.points;

    const int size = channel.response.size();
    packet.start = signal.time_zero + channel.profile.first_arrival();
    packet.n_samples = signal.samples_in(plan.duration_ns());
    packet.channel_offset = signal.bandwidth *
                            (2 * channel.band.first + channel.band.size - size) /
                            (2 * size);
    const double gain = signal.carrier.scaling.gain;
    const double power = channel.response.energy();
    packet.power = in_decibels(power / (gain * gain));
    packet.snr = in_decibels(power / (channel.noise.variance * size));
    packet.evm = in_decibels(decoded.error_power);
    packet.cfo = signal.carrier.frequency / (2 * M_PI) * signal.bandwidth * 1e6;
    report_channel(signal, plan, user.layout, channel, packet);
    return packet;
}

} // namespace gr::wlan
