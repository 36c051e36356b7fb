// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

// 802.11b both ways, and what the search for it costs a stream that has none.

namespace gr::wlan::bench {
namespace {

phy_mode dsss_at(std::int64_t mcs)
{
    phy_mode mode = describe(ppdu_format::dsss).defaults;
    mode.mcs = static_cast<int>(mcs);
    return mode;
}

//! Frames of 1500 octets, 2 us apart and 30 dB above the noise. Without a mode, noise.
std::vector<std::complex<float>> busy_air(const std::optional<phy_mode>& mode)
{
    auto psdu = random_values(1500 - fcs_size);
    append_fcs(psdu);
    std::vector<std::complex<float>> air;
    while (air.size() < 1 << 18) {
        const auto packet = mode ? transmit(psdu, *mode) : decltype(air)();
        air.insert(air.end(), packet.begin(), packet.end());
        air.resize(air.size() + 40);
    }
    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, 0.0224F);
    for (std::complex<float>& sample : air) {
        sample += std::complex(noise(random), noise(random));
    }
    return air;
}

void receive_dsss(benchmark::State& state)
{
    const auto air = busy_air(dsss_at(state.range(0)));
    stream_receiver receiver;
    measure(state, "sample", air.size(), [&] { receiver.process(air); });
    if (receiver.counts().frames == 0 || receiver.counts().bad_fcs > 0) {
        state.SkipWithError("frames were lost");
    }
}

void transmit_dsss(benchmark::State& state)
{
    const auto psdu = random_values(1500);
    const phy_mode mode = dsss_at(state.range(0));
    measure(state, "sample", waveform_size(1500, mode, {}), [&] {
        benchmark::DoNotOptimize(transmit(psdu, mode));
    });
}

void search_for_dsss(benchmark::State& state, const std::optional<phy_mode>& mode)
{
    const auto air = busy_air(mode);
    receiver_options options;
    if (state.range(0) == 0) {
        options.formats = ppdu_formats();
        options.formats.erase(
            std::find(options.formats.begin(), options.formats.end(), ppdu_format::dsss));
    }
    stream_receiver receiver(options);
    measure(state, "sample", air.size(), [&] { receiver.process(air); });
}

BENCHMARK(receive_dsss)->ArgName("mcs")->DenseRange(0, 3);
BENCHMARK(transmit_dsss)->ArgName("mcs")->DenseRange(0, 3);
BENCHMARK_CAPTURE(search_for_dsss, noise, std::nullopt)->ArgName("on")->DenseRange(0, 1);
BENCHMARK_CAPTURE(search_for_dsss, 6Mbps, phy_mode::non_ht(0))
    ->ArgName("on")
    ->DenseRange(0, 1);
BENCHMARK_CAPTURE(search_for_dsss, 54Mbps, phy_mode::non_ht(7))
    ->ArgName("on")
    ->DenseRange(0, 1);

} // namespace
} // namespace gr::wlan::bench
