// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

// The receiver at 80 MHz and MCS 7 with one thread and with two, in wall time.

namespace gr::wlan::bench {
namespace {

void receive_threaded(benchmark::State& state, const char* format)
{
    phy_mode mode = describe(parse_format(format)).defaults;
    mode.bandwidth = 80;
    mode.mcs = 7;
    auto psdu = random_values(state.range(0) - fcs_size);
    append_fcs(psdu);
    const std::vector<std::complex<float>> packet = transmit(psdu, mode);
    std::vector<std::complex<float>> samples;
    while (samples.size() < 500000) {
        samples.insert(samples.end(), packet.begin(), packet.end());
        samples.resize(samples.size() + 2 * mode.bandwidth);
    }
    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, 0.0224F); // 30 dB
    for (std::complex<float>& sample : samples) {
        sample += std::complex(noise(random), noise(random));
    }
    receiver_options options{ mode.bandwidth };
    options.threads = static_cast<int>(state.range(1));
    stream_receiver receiver(options);
    measure(state, "sample", samples.size(), [&] { receiver.process(samples); });
    if (receiver.counts().frames == 0 || receiver.counts().bad_fcs > 0) {
        state.SkipWithError("frames were lost");
    }
}

void with_threads(benchmark::internal::Benchmark* runs)
{
    runs->ArgNames({ "octets", "threads" })
        ->ArgsProduct({ { 1500, 11000 }, { 1, 2 } })
        ->UseRealTime();
}

BENCHMARK_CAPTURE(receive_threaded, vht, "vht")->Apply(with_threads);
BENCHMARK_CAPTURE(receive_threaded, he, "he")->Apply(with_threads);

} // namespace
} // namespace gr::wlan::bench
