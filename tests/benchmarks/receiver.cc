// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/message_debug.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

// The receiver alone, and its block in a flowgraph, on frames 2 us apart.

namespace gr::wlan::bench {
namespace {

constexpr int frames_in_train = 20;

std::vector<gr_complex> with_noise(std::vector<gr_complex> samples, double snr)
{
    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, std::pow(10, -snr / 20) * M_SQRT1_2);
    for (gr_complex& sample : samples) {
        sample += gr_complex(noise(random), noise(random));
    }
    return samples;
}

std::vector<gr_complex> frame_train(const phy_mode& mode, std::size_t length, double snr)
{
    auto psdu = random_values(length - fcs_size);
    append_fcs(psdu);
    std::vector<gr_complex> samples;
    for (int seed = 1; seed <= frames_in_train; ++seed) {
        const std::vector<gr_complex> packet = transmit(psdu, mode, seed);
        samples.insert(samples.end(), packet.begin(), packet.end());
        samples.resize(samples.size() + 2 * mode.bandwidth);
    }
    return with_noise(std::move(samples), snr);
}

//! The arguments are the MCS, the PSDU's octets and the SNR in dB.
void receive_frames(benchmark::State& state, phy_mode mode)
{
    mode.mcs = static_cast<int>(state.range(0));
    const auto samples = frame_train(mode, state.range(1), state.range(2));
    stream_receiver receiver({ mode.bandwidth });
    measure(state, "sample", samples.size(), [&] { receiver.process(samples); });
    receiver.flush();
    state.counters["good"] = static_cast<double>(receiver.counts().frames) /
                             static_cast<double>(frames_in_train * state.iterations());
}

//! Inputs that fail, to be compared with clean packets of the same mode.
enum class trouble { truncated, truncated_without_gap, tone, moving_channel };

void receive_trouble(benchmark::State& state, const phy_mode& mode, trouble kind)
{
    auto samples = frame_train(mode, 1500, 30);
    const std::size_t each = samples.size() / frames_in_train;
    std::vector<gr_complex> spoiled;
    for (std::size_t i = 0; i < samples.size(); ++i) {
        const auto time = static_cast<double>(i % each);
        if (kind == trouble::tone) {
            spoiled.push_back(
                samples[i] +
                gr_complex(std::polar(1.0, 2 * M_PI * 0.1234 * static_cast<double>(i))));
        } else if (kind == trouble::moving_channel) {
            const auto echo = gr_complex(std::polar(0.5, time * 1e-4));
            spoiled.push_back(samples[i] +
                              echo * samples[std::max<std::size_t>(i, 3) - 3]);
        } else if (time < 1000) {
            spoiled.push_back(samples[i]);
        } else if (time < 1400 && kind == trouble::truncated) {
            spoiled.push_back(samples[each - 1 - i % 32]);
        }
    }
    // The longest packet must fit, or the end of the input would spare the receiver.
    samples.clear();
    while (samples.size() < 200000) {
        samples.insert(samples.end(), spoiled.begin(), spoiled.end());
    }
    stream_receiver receiver({ mode.bandwidth });
    measure(state, "sample", samples.size(), [&] { receiver.process(samples); });
}

//! Two streams on two antennas. It counts the samples of both.
void receive_two_streams(benchmark::State& state, const phy_mode& mode)
{
    auto psdu = random_values(1500 - fcs_size);
    append_fcs(psdu);
    const std::vector<gr_complex> packet = transmit(psdu, mode);
    const std::size_t size = packet.size() / 2;
    std::vector<gr_complex> samples;
    for (const float sign : { 1.0F, -1.0F }) {
        for (int frame = 0; frame < frames_in_train; ++frame) {
            for (std::size_t i = 0; i < size; ++i) {
                samples.push_back(packet[i] + sign * packet[size + i]);
            }
            samples.resize(samples.size() + 2 * mode.bandwidth);
        }
    }
    samples = with_noise(std::move(samples), 30);
    receiver_options options{ mode.bandwidth };
    options.antennas = 2;
    stream_receiver receiver(options);
    measure(state, "sample", samples.size(), [&] { receiver.process(samples); });
    receiver.flush();
    state.counters["good"] = static_cast<double>(receiver.counts().frames) /
                             static_cast<double>(frames_in_train * state.iterations());
}

void receive_noise(benchmark::State& state)
{
    const auto samples = with_noise(std::vector<gr_complex>(1 << 20), 0);
    stream_receiver receiver;
    measure(state, "sample", samples.size(), [&] { receiver.process(samples); });
}

//! This counts the CPU time of all threads: the source's, the block's and the sink's.
void receiver_block(benchmark::State& state, const phy_mode& mode)
{
    const auto train = frame_train(mode, state.range(0), 30);
    const auto frames = state.range(1);
    const std::uint64_t count = train.size() * frames / frames_in_train;
    measure(state, "sample", count, [&] {
        const auto graph = gr::make_top_block("benchmark");
        const auto source = gr::blocks::vector_source_c::make(train, true);
        const auto head = gr::blocks::head::make(sizeof(gr_complex), count);
        const auto block = receiver::make();
        const auto sink = gr::blocks::message_debug::make();
        source->set_min_output_buffer(1 << 17);
        head->set_min_output_buffer(1 << 17);
        graph->connect(source, 0, head, 0);
        graph->connect(head, 0, block, 0);
        graph->msg_connect(block, "out", sink, "store");
        graph->run();
        if (static_cast<std::int64_t>(sink->num_messages()) != frames) {
            state.SkipWithError("frames were lost");
        }
    });
}

void at_every_mcs(benchmark::internal::Benchmark* runs)
{
    runs->ArgNames({ "mcs", "octets", "snr" })
        ->ArgsProduct({ benchmark::CreateDenseRange(0, 7, 1), { 1500 }, { 30 } });
}

void as_block(benchmark::internal::Benchmark* runs)
{
    runs->ArgNames({ "octets", "frames" })
        ->Args({ 1500, 1000 })
        ->Args({ 1500, 10000 })
        ->MeasureProcessCPUTime()
        ->Unit(benchmark::kMillisecond);
}

// Beside every MCS: short frames, long frames, and signals at the edge of sensitivity.
BENCHMARK_CAPTURE(receive_frames, non_ht, phy_mode::non_ht(0))
    ->Apply(at_every_mcs)
    ->Args({ 4, 14, 30 })
    ->ArgsProduct({ { 7 }, { 1500 }, { 10, 14, 15, 16, 17, 22 } });
BENCHMARK_CAPTURE(receive_frames, ht_bcc, phy_mode::ht(0, fec_coding::bcc))
    ->Apply(at_every_mcs);
BENCHMARK_CAPTURE(receive_frames, ht_ldpc, phy_mode::ht(0))
    ->Apply(at_every_mcs)
    ->Args({ 7, 15000, 30 })
    ->ArgsProduct({ { 7 }, { 1500 }, { 10, 14, 15, 16, 17 } });
BENCHMARK_CAPTURE(receive_frames, ht_ldpc_40MHz, phy_mode::ht(0, fec_coding::ldpc, 40))
    ->Apply(at_every_mcs);
// At 80 MHz, 6750 octets last as long as 1500 do at 20 MHz.
BENCHMARK_CAPTURE(receive_frames, vht_ldpc_80MHz, phy_mode{ ppdu_format::vht, 0, 80 })
    ->ArgNames({ "mcs", "octets", "snr" })
    ->Args({ 7, 1500, 30 })
    ->ArgsProduct({ { 0, 7, 9 }, { 6750 }, { 30 } });
// And in HE, 8300 octets.
BENCHMARK_CAPTURE(receive_frames, he_ldpc_80MHz, phy_mode{ ppdu_format::he, 0, 80 })
    ->ArgNames({ "mcs", "octets", "snr" })
    ->Args({ 7, 1500, 30 })
    ->ArgsProduct({ { 0, 7, 11 }, { 8300 }, { 30 } });
BENCHMARK_CAPTURE(receive_two_streams, mcs15_ldpc, phy_mode::ht(15));
BENCHMARK_CAPTURE(receive_trouble, truncated, phy_mode::non_ht(0), trouble::truncated);
BENCHMARK_CAPTURE(receive_trouble,
                  truncated_without_gap,
                  phy_mode::non_ht(0),
                  trouble::truncated_without_gap);
BENCHMARK_CAPTURE(receive_trouble, tone_6Mbps, phy_mode::non_ht(0), trouble::tone);
BENCHMARK_CAPTURE(receive_trouble,
                  moving_12Mbps,
                  phy_mode::non_ht(2),
                  trouble::moving_channel);
BENCHMARK(receive_noise);
BENCHMARK_CAPTURE(receiver_block, 6Mbps, phy_mode::non_ht(0))->Apply(as_block);
BENCHMARK_CAPTURE(receiver_block, 54Mbps, phy_mode::non_ht(7))->Apply(as_block);
BENCHMARK_CAPTURE(receiver_block, mcs7_ldpc, phy_mode::ht(7))
    ->Apply(as_block)
    ->Args({ 15000, 1000 });

} // namespace
} // namespace gr::wlan::bench
