// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/message_debug.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/blocks/transmitter.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/registry.h>

#include <algorithm>
#include <cmath>

// The transmitter and receiver blocks for every format and width, on frames of 1500
// octets that are 2 us apart. `air` is the seconds of signal for each CPU second of the
// whole process, so real time needs 1. Run it on one core, as with taskset. Only
// `two_core_receive` is in wall time, and needs two idle cores.

namespace gr::wlan::bench {
namespace {

constexpr double samples_in_run = 4e6;
constexpr int frames_in_loop = 10;

//! A flowgraph that sends \p frames frames to \p sink, and ends.
gr::top_block_sptr sending_graph(const phy_mode& mode, int frames, const block_sptr& sink)
{
    burst_options options;
    options.lead_in = 0;
    options.tail = static_cast<int>(2e-6 * mode.sample_rate());
    const auto block = transmitter::make(mode, default_seed, true, options);
    auto frame = random_values(1500 - fcs_size);
    append_fcs(frame);
    for (int i = 0; i < frames; ++i) {
        block->_post(
            pmt::mp("in"),
            pmt::cons(pmt::make_dict(), pmt::init_u8vector(frame.size(), frame)));
    }
    block->_post(pmt::mp("system"), pmt::cons(pmt::mp("done"), pmt::from_long(1)));
    auto graph = gr::make_top_block("benchmark");
    graph->connect(block, 0, sink, 0);
    return graph;
}

//! Frames at an SNR of 30 dB, and how often to repeat them.
struct frame_loop {
    std::vector<gr_complex> samples;
    int repeats;

    explicit frame_loop(const phy_mode& mode)
    {
        const auto sink = blocks::vector_sink_c::make();
        sending_graph(mode, frames_in_loop, sink)->run();
        samples = sink->data();
        repeats = static_cast<int>(std::ceil(samples_in_run / samples.size()));
        std::mt19937 random(1);
        std::normal_distribution<float> noise(0,
                                              burst_options().level / std::sqrt(2000.0F));
        for (gr_complex& sample : samples) {
            sample += gr_complex(noise(random), noise(random));
        }
    }

    std::size_t size() const { return samples.size() * repeats; }
    int frames() const { return frames_in_loop * repeats; }
};

void transmit_live(benchmark::State& state, const phy_mode& mode)
{
    const frame_loop loop(mode);
    const auto sink = blocks::null_sink::make(sizeof(gr_complex));
    const auto graph = sending_graph(mode, loop.frames(), sink);
    measure(state, "air", loop.size() / mode.sample_rate(), [&] { graph->run(); });
    if (sink->nitems_read(0) != loop.size()) {
        state.SkipWithError("frames were lost");
    }
}

void receive_live(benchmark::State& state, const phy_mode& mode, int threads)
{
    const frame_loop loop(mode);
    const auto source = blocks::vector_source_c::make(loop.samples, true);
    const auto head = blocks::head::make(sizeof(gr_complex), loop.size());
    receiver_options options{ mode.bandwidth };
    options.threads = threads;
    const auto block = receiver::make(options);
    const auto sink = blocks::message_debug::make();
    source->set_min_output_buffer(1 << 16);
    head->set_min_output_buffer(1 << 16);
    const auto graph = gr::make_top_block("benchmark");
    graph->connect(source, 0, head, 0);
    graph->connect(head, 0, block, 0);
    graph->msg_connect(block, "out", sink, "store");
    measure(state, "air", loop.size() / mode.sample_rate(), [&] { graph->run(); });
    if (static_cast<int>(sink->num_messages()) != loop.frames()) {
        state.SkipWithError("frames were lost");
    }
}

//! At MCS 7, or at the highest of a format that has fewer.
const bool every_format_is_registered = [] {
    for (const ppdu_format format : ppdu_formats()) {
        const format_info& info = describe(format);
        for (const int bandwidth : info.bandwidths) {
            phy_mode mode = info.defaults;
            mode.bandwidth = bandwidth;
            mode.mcs = std::min(7, info.mcs.back());
            const std::string name =
                std::string(info.name) + "/MHz:" + std::to_string(bandwidth);
            const auto add = [&](const char* way, auto work, auto... more) {
                return benchmark::RegisterBenchmark(
                           (way + name).c_str(), work, mode, more...)
                    ->Iterations(1)
                    ->Unit(benchmark::kMillisecond);
            };
            add("live_transmit/", transmit_live)->MeasureProcessCPUTime();
            add("live_receive/", receive_live, 1)->MeasureProcessCPUTime();
            add("two_core_receive/", receive_live, 2)->UseRealTime();
        }
    }
    return true;
}();

} // namespace
} // namespace gr::wlan::bench
