// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/packet_decoder.h"

#include <algorithm>

namespace gr::wlan {
namespace {

// In steps of 50 ns from time zero.
constexpr int l_sig_end = 400;
constexpr int ht_sig_end = 560;
constexpr int ht_stf_end = 640;
//! A window may end this much later than its symbol on the strongest path.
constexpr int latest_window = 16;

double in_decibels(double ratio) { return 10 * std::log10(std::max(ratio, 1e-100)); }

} // namespace

packet_decoder::packet_decoder(const receiver_options& options)
    : d_bandwidth(options.bandwidth),
      d_reader(options.bandwidth),
      d_estimator(d_reader),
      d_headers(d_reader, d_estimator),
      d_data(d_reader, options.max_iterations, options.constellation)
{
}

void packet_decoder::begin(const packet_lock& lock)
{
    d_time_zero = lock.time_zero;
    d_reader.set_carrier(lock.carrier);
    d_stage = stage::l_sig;
    d_needed = d_reader.samples(l_sig_end + latest_window);
}

void packet_decoder::await_training()
{
    d_stage = stage::training;
    if (d_header.mode.is_ht()) {
        d_needed =
            d_reader.samples(ht_stf_end + 80 * d_header.mode.n_sts() + latest_window);
    }
}

bool packet_decoder::step(const sample_store& samples)
{
    d_reader.set_samples(samples.at(d_time_zero));
    switch (d_stage) {
    case stage::l_sig:
        d_estimator.read_l_ltf();
        d_header = d_headers.read_l_sig();
        if (d_header.refusal != nullptr) {
            return true;
        }
        if (header_decoder::needs_format(d_header)) {
            d_stage = stage::format;
            d_needed = d_reader.samples(ht_sig_end + latest_window);
        } else {
            await_training();
        }
        return false;
    case stage::format:
        d_headers.read_format(d_header);
        await_training();
        return d_header.refusal != nullptr;
    case stage::training:
        d_estimator.finish(d_header.mode);
        d_stage = stage::data;
        d_needed =
            d_data.last_time(d_header.n_samples, d_header.mode, d_estimator.estimate());
        return false;
    default:
        d_data.decode(d_header.length, d_header.mode, d_estimator.estimate());
        return true;
    }
}

double packet_decoder::signal_power() const
{
    double power = 0;
    for (int stream = 0; stream < d_header.mode.n_sts(); ++stream) {
        power += energy_of(d_data.channel().response[stream].data(), d_reader.size());
    }
    return power;
}

std::optional<std::int64_t> packet_decoder::fade() const
{
    const float noise = d_data.channel().noise * static_cast<float>(d_reader.size());
    const auto time = d_data.first_below(0.2 * (signal_power() + noise));
    return time ? std::optional(d_time_zero + *time) : std::nullopt;
}

received_packet packet_decoder::packet() const
{
    const channel_estimate& channel = d_data.channel();
    const decoded_data& data = d_data.data();
    const phy_mode& mode = d_header.mode;
    received_packet packet;
    packet.constellation = d_data.points();
    packet.psdu = data.psdu;
    packet.mode = mode;
    packet.scrambler_seed = data.scrambler_seed;
    packet.iterations = data.iterations;

    const int first_arrival = channel.profile.first_arrival();
    packet.start = d_time_zero + first_arrival;
    packet.n_samples = d_header.n_samples;
    if (mode.bandwidth < d_bandwidth) {
        packet.channel_offset = channel.branches[0] == 0 ? -10 : 10;
    }
    const double gain = d_reader.carrier().scaling.gain;
    const double power = signal_power();
    packet.power = in_decibels(power / (gain * gain));
    packet.snr = in_decibels(power / (channel.noise * d_reader.size()));
    packet.evm = in_decibels(d_data.error_power());
    packet.cfo = d_data.frequency() / (2 * M_PI) * d_bandwidth * 1e6;
    report_channel(first_arrival, packet);
    return packet;
}

//! Scales the estimate so that it is 1 where the samples are those of transmit().
void packet_decoder::report_channel(int first_arrival, received_packet& packet) const
{
    const channel_estimate& channel = d_data.channel();
    const phy_mode& mode = d_header.mode;
    const tone_plan& plan = data_plan(mode);
    const int size = d_reader.size();
    std::vector<int>& tones = packet.csi_tones;
    tones.resize(plan.n_tone() * channel.branches.size());
    auto next = tones.begin();
    for (const int first : channel.branches) {
        const auto end = std::merge(plan.data.begin(),
                                    plan.data.end(),
                                    plan.pilots.begin(),
                                    plan.pilots.end(),
                                    next);
        for (; next != end; ++next) {
            *next += first - size / 2;
        }
    }
    const float scale = std::sqrt(static_cast<float>(tones.size() * mode.n_sts())) /
                        d_reader.carrier().scaling.gain;
    packet.csi.reserve(tones.size() * mode.n_sts());
    for (int stream = 0; stream < mode.n_sts(); ++stream) {
        const tone_row ramp = advancing_ramp(
            size, first_arrival + d_reader.samples(ht_cyclic_shift(stream) / 50));
        for (const int tone : tones) {
            const int i = tone + size / 2;
            packet.csi.push_back(times(channel.response[stream][i], ramp[i]) * scale);
        }
    }
}

} // namespace gr::wlan
