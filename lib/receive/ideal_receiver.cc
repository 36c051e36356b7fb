// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/receive/stream_receiver.h>

#include "base/checks.h"
#include "base/thread_cache.h"
#include "formats/sample_rows.h"
#include "formats/single_carrier_format.h"
#include "receive/channel_estimator.h"
#include "receive/user_decoder.h"

namespace gr::wlan {
namespace {

struct ideal_chain {
    user_decoder decoder;
    sample_store samples;
    symbol_tracker tracker = {};
};

/*!
 * By how many samples, up to \p most, to delay the windows so that neighbouring symbols
 * reach into them least. It is 0 for a response that fits in the \p guard interval.
 */
int window_delay(span<const gr_complex> taps, int n_taps, int guard, int most)
{
    std::vector<float> costs(std::clamp(n_taps - guard - 1, 0, most) + 1);
    for (std::size_t i = 0; i < taps.size(); ++i) {
        const int delay = static_cast<int>(i % n_taps);
        for (int late = 0; late < static_cast<int>(costs.size()); ++late) {
            costs[late] +=
                std::norm(taps[i]) * std::max({ 0, late - delay, delay - late - guard });
        }
    }
    return static_cast<int>(std::min_element(costs.begin(), costs.end()) - costs.begin());
}

/*!
 * The estimate that the receiver would make, free of error, with \p gain on the samples
 * and windows that are \p late.
 */
channel_estimate exact_channel(const packet_plan& plan,
                               span<const gr_complex> taps,
                               int antennas,
                               float gain,
                               int late)
{
    const packet_field& data = plan.data_field();
    const int size = samples_in(data.period_ns, plan.bandwidth);
    channel_estimate channel;
    channel.response = { antennas, plan.n_chains, size };
    channel.band = { 0, size };
    channel.branches =
        branches_in(channel.band, plan.users[0].layout.tones->size, antennas, size);
    channel.noise.variance = 1; // It weighs nothing: the pilots will tell.
    const int n_taps = static_cast<int>(taps.size()) / (antennas * plan.n_chains);
    for (int delay = 0; delay < n_taps; ++delay) {
        const tone_row ramp = advancing_ramp(size, late - delay);
        for (int row = 0; row < antennas * plan.n_chains; ++row) {
            const span<gr_complex> response =
                channel.response.row(row / plan.n_chains, row % plan.n_chains);
            const gr_complex tap = taps[row * n_taps + delay] * gain * data.scale;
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
    check_range("antennas", antennas, 1, max_antennas);
    const std::size_t n_samples = ppdu_timing::from_mode(length, mode).n_samples;
    if (mode.n_ss() > antennas) {
        refuse("the mode with mcs ",
               mode.mcs,
               " has ",
               mode.n_ss(),
               " spatial streams, but antennas is ",
               antennas);
    }
    const std::size_t each = samples.size() / antennas;
    if (each < n_samples || each * antennas != samples.size()) {
        refuse("there are ",
               samples.size(),
               " samples, but the packet has ",
               n_samples,
               antennas > 1 ? " on each antenna" : "");
    }
    if (taps.empty() || taps.size() % (antennas * mode.n_sts()) != 0) {
        refuse("there are ",
               taps.size(),
               " taps, but each of ",
               antennas * mode.n_sts(),
               " pairs of antennas needs the same number, at least 1");
    }
    const float energy = energy_of(taps.data(), static_cast<int>(taps.size()));
    if (!std::isnormal(energy)) {
        refuse("the taps' energy is ", energy, ", but must be finite and above 0");
    }

    if (const auto* rules = single_carrier_rules(length, mode)) {
        check_range("antennas", antennas, 1, 1);
        return rules->receive_ideal(
            samples, static_cast<int>(length), mode, taps, max_iterations);
    }

    const auto plan = plan_of(length, mode);
    const int late =
        window_delay(taps,
                     static_cast<int>(taps.size()) / (antennas * mode.n_sts()),
                     samples_in(plan->data_field().guard_ns, plan->bandwidth),
                     static_cast<int>(std::min(each - n_samples, taps.size())));

    const auto make = [&] {
        return ideal_chain{ user_decoder(max_iterations), sample_store(antennas) };
    };
    return with_cached(
        std::pair(max_iterations, antennas), make, [&](ideal_chain& chain) {
            const float gain = 1 / std::sqrt(energy);
            packet_signal signal{ &chain.samples, plan->bandwidth, 0, {} };
            for (int antenna = 0; antenna < antennas; ++antenna) {
                signal.carrier.scaling[antenna].gain = gain;
            }
            chain.samples.restart(0);
            const sample_rows rows =
                sample_rows::split(samples, antennas).slice(late, n_samples);
            chain.samples.append(rows.pointers(), n_samples);
            channel_estimate channel = exact_channel(*plan, taps, antennas, gain, late);
            const tracked_field field = chain.tracker.read_steady(signal, *plan, channel);
            channel.noise = field.noise;
            return chain.decoder.decode(*plan, plan->users[0], field, channel).data.psdu;
        });
}

} // namespace gr::wlan
