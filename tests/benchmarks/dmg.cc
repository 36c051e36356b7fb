// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/named_mode.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

// 60 GHz packets both ways, at one sample a chip. The arguments are the MCS and the
// octets.

namespace gr::wlan::bench {
namespace {

phy_mode mode_of_run(const benchmark::State& state, const char* format)
{
    return named_mode(format, { { "mcs", static_cast<int>(state.range(0)) } });
}

void modulate_60ghz(benchmark::State& state, const char* format)
{
    const phy_mode mode = mode_of_run(state, format);
    const auto psdu = random_values(state.range(1));
    data_encoder encoder;
    ppdu_modulator modulator;
    std::vector<std::complex<float>> samples(waveform_size(psdu.size(), mode, {}));
    measure(state, "sample", samples.size(), [&] {
        modulator.modulate(encoder.encode(psdu, mode), psdu.size(), mode, samples);
    });
}

//! At an SNR of 30 dB, with 0.1 us between packets.
void receive_60ghz(benchmark::State& state, const char* format)
{
    const phy_mode mode = mode_of_run(state, format);
    auto psdu = random_values(state.range(1) - fcs_size);
    append_fcs(psdu);
    auto samples = transmit(psdu, mode);
    samples.resize(samples.size() + 176);
    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, std::sqrt(0.5e-3F));
    for (auto& sample : samples) {
        sample += std::complex<float>(noise(random), noise(random));
    }
    stream_receiver receiver({ mode.bandwidth });
    measure(state, "sample", samples.size(), [&] { receiver.process(samples); });
    receiver.flush();
    state.counters["good"] = static_cast<double>(receiver.counts().frames) /
                             static_cast<double>(state.iterations());
}

void dmg_runs(benchmark::internal::Benchmark* runs)
{
    runs->Args({ 0, 100 })->Args({ 2, 1500 })->Args({ 12, 1500 })->Args({ 12, 15000 });
}

BENCHMARK_CAPTURE(modulate_60ghz, dmg, "dmg")->Apply(dmg_runs);
BENCHMARK_CAPTURE(modulate_60ghz, edmg, "edmg")->Args({ 21, 15000 });
BENCHMARK_CAPTURE(receive_60ghz, dmg, "dmg")->Apply(dmg_runs);
BENCHMARK_CAPTURE(receive_60ghz, edmg, "edmg")->Args({ 21, 15000 });

} // namespace
} // namespace gr::wlan::bench
