// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/receive/stream_receiver.h>

#include "base/checks.h"
#include "ofdm/tones.h"
#include "receive/data_demodulator.h"
#include "receive/sample_store.h"

#include <gnuradio/wlan/formats/signal_fields.h>

#include <optional>

namespace gr::wlan {
namespace {

//! Planning the transform takes far longer than a packet, so each thread keeps these.
struct ideal_chain {
    ideal_chain(int bandwidth, int iterations)
        : max_iterations(iterations), reader(bandwidth), data(reader, iterations)
    {
    }

    int max_iterations;
    symbol_reader reader;
    data_demodulator data;
    sample_store samples;
};

//! The estimate that the receiver would make, free of error, with \p gain on the samples.
channel_estimate
exact_channel(const phy_mode& mode, span<const gr_complex> taps, float gain)
{
    const int size = 64 * mode.bandwidth / 20;
    const tone_plan& plan = data_plan(mode);
    channel_estimate channel;
    channel.noise = 1; // It weighs nothing: the pilots will tell.
    for (int first = 0; first < size; first += plan.size) {
        channel.branches.push_back(first);
    }
    const std::size_t n_tone = plan.n_tone() * channel.branches.size();
    gain /= std::sqrt(static_cast<float>(n_tone * mode.n_sts()));
    const int n_taps = static_cast<int>(taps.size()) / mode.n_sts();
    for (int stream = 0; stream < mode.n_sts(); ++stream) {
        const int shift = ht_cyclic_shift(stream) * mode.bandwidth / 1000;
        for (int delay = 0; delay < n_taps; ++delay) {
            const tone_row ramp = advancing_ramp(size, -delay - shift);
            const gr_complex tap = taps[stream * n_taps + delay] * gain;
            for (int i = 0; i < size; ++i) {
                channel.response[stream][i] += times(tap, ramp[i]);
            }
        }
    }
    return channel;
}

} // namespace

std::vector<std::uint8_t> receive_ideal(span<const gr_complex> samples,
                                        std::int64_t length,
                                        const phy_mode& mode,
                                        span<const gr_complex> taps,
                                        int max_iterations)
{
    const std::size_t n_samples = ppdu_timing::from_mode(length, mode).n_samples;
    check_range("mcs, for one antenna,", mode.mcs, 0, 7);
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

    thread_local std::optional<ideal_chain> chains[2];
    auto& chain = chains[mode.bandwidth / 40];
    if (!chain || chain->max_iterations != max_iterations) {
        ldpc_decoder_options{ max_iterations }.validate();
        chain.emplace(mode.bandwidth, max_iterations);
    }
    chain->samples.restart(0);
    chain->samples.append(samples.first(n_samples));
    carrier_state carrier;
    carrier.scaling.gain = 1 / std::sqrt(energy);
    chain->reader.set_samples(chain->samples.at(0));
    chain->reader.set_carrier(carrier);
    const channel_estimate channel = exact_channel(mode, taps, carrier.scaling.gain);
    chain->data.decode_ideal(static_cast<int>(length), mode, channel);
    return chain->data.data().psdu;
}

} // namespace gr::wlan
