// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <algorithm>
#include <ctime>
#include <optional>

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

//! The CPU time for each sample of \p air.
double time_to_receive(stream_receiver& receiver,
                       const std::vector<std::complex<float>>& air)
{
    const std::clock_t start = std::clock();
    receiver.process(air);
    return static_cast<double>(std::clock() - start) / static_cast<double>(air.size());
}

//! Runs two jobs in turn, so that both meet the same load. The median `ratio` of their
//! times is the result.
template <typename First, typename Second>
void compare_in_turn(benchmark::State& state, const First& first, const Second& second)
{
    std::vector<double> ratios;
    for ([[maybe_unused]] auto round : state) {
        const double before = first();
        const double other = second() + second();
        ratios.push_back((before + first()) / other);
    }
    std::sort(ratios.begin(), ratios.end());
    state.counters["ratio"] = ratios[ratios.size() / 2];
}

//! The time with the search for 802.11b, over the time without.
void search_for_dsss(benchmark::State& state, const std::optional<phy_mode>& mode)
{
    const auto air = busy_air(mode);
    receiver_options options;
    options.formats = ppdu_formats();
    options.formats.erase(
        std::find(options.formats.begin(), options.formats.end(), ppdu_format::dsss));
    stream_receiver with;
    stream_receiver without(options);
    compare_in_turn(
        state,
        [&] { return time_to_receive(with, air); },
        [&] { return time_to_receive(without, air); });
}

//! The time for a sample of 11 Mb/s, over that for one of 54 Mb/s.
void dsss_against_54Mbps(benchmark::State& state)
{
    const auto cck = busy_air(dsss_at(3));
    const auto ofdm = busy_air(phy_mode::non_ht(7));
    stream_receiver receiver;
    compare_in_turn(
        state,
        [&] { return time_to_receive(receiver, cck); },
        [&] { return time_to_receive(receiver, ofdm); });
}

BENCHMARK(receive_dsss)->ArgName("mcs")->DenseRange(0, 3);
BENCHMARK(transmit_dsss)->ArgName("mcs")->DenseRange(0, 3);
BENCHMARK_CAPTURE(search_for_dsss, noise, std::nullopt);
BENCHMARK_CAPTURE(search_for_dsss, 6Mbps, phy_mode::non_ht(0));
BENCHMARK_CAPTURE(search_for_dsss, 54Mbps, phy_mode::non_ht(7));
BENCHMARK_CAPTURE(search_for_dsss, ht_mcs7, phy_mode::ht(7));
BENCHMARK(dsss_against_54Mbps);

} // namespace
} // namespace gr::wlan::bench
