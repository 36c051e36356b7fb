// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/receive/stream_receiver.h>

#include "base/checks.h"
#include "base/thread_cache.h"
#include "receive/channel_estimator.h"
#include "receive/user_decoder.h"

namespace gr::wlan {
namespace {

struct ideal_chain {
    user_decoder decoder;
    symbol_tracker tracker = {};
    sample_store samples = sample_store();
};

//! The estimate that the receiver would make, free of error, with \p gain on the samples.
channel_estimate
exact_channel(const packet_plan& plan, span<const gr_complex> taps, float gain)
{
    const packet_field& data = plan.data_field();
    const int size = samples_in(data.period_ns, plan.bandwidth);
    channel_estimate channel;
    channel.response = { 1, plan.n_chains, size };
    channel.band = { 0, size };
    channel.branches =
        branches_in(channel.band, plan.users[0].layout.tones->size, 1, size);
    channel.noise.variance = 1; // It weighs nothing: the pilots will tell.
    const int n_taps = static_cast<int>(taps.size()) / plan.n_chains;
    for (int stream = 0; stream < plan.n_chains; ++stream) {
        const span<gr_complex> response = channel.response.row(0, stream);
        for (int delay = 0; delay < n_taps; ++delay) {
            const tone_row ramp = advancing_ramp(size, -delay);
            const gr_complex tap = taps[stream * n_taps + delay] * gain * data.scale;
            for (int i = 0; i < size; ++i) {
                response[i] += times(tap, ramp[i]);
            }
        }
    }
    apply_data_shifts(plan, channel);
    return channel;
}

} // namespace

std::vector<std::uint8_t> receive_ideal(span<const gr_complex> samples,
                                        std::int64_t length,
                                        const phy_mode& mode,
                                        span<const gr_complex> taps,
                                        int max_iterations,
                                        int antennas)
{
    check_range("antennas", antennas, 1, 1);
    const auto plan = plan_of(length, mode);
    const std::size_t n_samples = samples_in(plan->duration_ns(), plan->bandwidth);
    if (mode.n_ss() > 1) {
        refuse("mcs ",
               mode.mcs,
               " has ",
               mode.n_ss(),
               " spatial streams, but there is one antenna");
    }
    if (samples.size() < n_samples) {
        refuse("there are ", samples.size(), " samples, but the packet has ", n_samples);
    }
    if (taps.empty() || taps.size() % mode.n_sts() != 0) {
        refuse("there are ",
               taps.size(),
               " taps, but each of ",
               mode.n_sts(),
               " antennas needs the same number, at least 1");
    }
    const float energy = energy_of(taps.data(), static_cast<int>(taps.size()));
    if (!std::isnormal(energy)) {
        refuse("the taps' energy is ", energy, ", but must be finite and above 0");
    }

    const auto make = [&] { return ideal_chain{ user_decoder(max_iterations) }; };
    return with_cached(max_iterations, make, [&](ideal_chain& chain) {
        const gr_complex* const first = samples.data();
        chain.samples.restart(0);
        chain.samples.append({ &first, 1 }, n_samples);
        packet_signal signal{ &chain.samples, plan->bandwidth, 0, {} };
        signal.carrier.scaling.gain = 1 / std::sqrt(energy);
        channel_estimate channel =
            exact_channel(*plan, taps, signal.carrier.scaling.gain);
        const tracked_field field = chain.tracker.read_steady(signal, *plan, channel);
        channel.noise = field.noise;
        return chain.decoder.decode(plan->users[0], field.symbols, channel).data.psdu;
    });
}

} // namespace gr::wlan
