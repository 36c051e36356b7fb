// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/blocks/copy.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wlan/blocks/stream_coding.h>

#include <algorithm>
#include <cmath>

// The stream blocks in a flowgraph beside the stock copy block, in output octets for each
// CPU second of the whole process. Run it on one core, as with taskset.

namespace gr::wlan::bench {
namespace {

//! About 128 MB, in whole codewords of every length.
constexpr double octets_in_run = 3888 * 32768;

//! Repeats a pattern for a count of items, at the cost of one copy.
class pattern_source : public gr::sync_block
{
public:
    pattern_source(std::vector<std::uint8_t> pattern, int item_size, double count)
        : gr::sync_block("pattern_source",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, item_size)),
          d_pattern(std::move(pattern)),
          d_item_size(item_size),
          d_count(static_cast<std::uint64_t>(count))
    {
    }

    int work(int noutput_items,
             gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        const std::size_t items =
            std::min<std::uint64_t>(noutput_items, d_count - nitems_written(0));
        auto* out = static_cast<std::uint8_t*>(output_items[0]);
        std::size_t first = nitems_written(0) * d_item_size % d_pattern.size();
        for (std::size_t left = items * d_item_size; left > 0; first = 0) {
            const std::size_t size = std::min(left, d_pattern.size() - first);
            out = std::copy_n(&d_pattern[first], size, out);
            left -= size;
        }
        return items > 0 ? static_cast<int>(items) : WORK_DONE;
    }

private:
    std::vector<std::uint8_t> d_pattern;
    std::size_t d_item_size;
    std::uint64_t d_count;
};

void run_between_source_and_sink(benchmark::State& state,
                                 const gr::block_sptr& block,
                                 const std::vector<std::uint8_t>& pattern,
                                 double octets_out = octets_in_run)
{
    const int item_size = block->input_signature()->sizeof_stream_item(0);
    const double items = std::round(octets_out / block->relative_rate());
    const auto graph = gr::make_top_block("benchmark");
    graph->connect(gnuradio::make_block_sptr<pattern_source>(pattern, item_size, items),
                   0,
                   block,
                   0);
    graph->connect(block, 0, blocks::null_sink::make(1), 0);
    measure(state, "octet", octets_out, [&] { graph->run(); });
}

ldpc_code streamed_code(benchmark::State& state)
{
    const code_rate rate = ht_code_rates[state.range(1)];
    state.SetLabel(rate.to_string());
    return ldpc_code::ht(static_cast<int>(state.range(0)), rate);
}

std::vector<std::uint8_t> stream_pattern(bool packed)
{
    return random_values(8192, packed ? 255 : 1);
}

void flowgraph_copy(benchmark::State& state)
{
    run_between_source_and_sink(state, blocks::copy::make(1), stream_pattern(true));
}

void flowgraph_scrambler(benchmark::State& state, bool packed)
{
    run_between_source_and_sink(
        state, scrambler_bb::make(default_seed, packed), stream_pattern(packed));
}

void flowgraph_ldpc_encoder(benchmark::State& state, bool packed)
{
    run_between_source_and_sink(state,
                                ldpc_encoder_bb::make(streamed_code(state), packed),
                                stream_pattern(packed));
}

//! Packed, at an Es/N0 where every code gets nearly all its words right.
void flowgraph_ldpc_decoder(benchmark::State& state)
{
    const ldpc_code code = streamed_code(state);
    const std::size_t words = 16;
    std::vector<std::uint8_t> coded(words * code.n());
    code.encode(random_values(words * code.k(), 1), coded);
    std::mt19937 random(words);
    std::normal_distribution<float> noise(0, 0.45F);
    std::vector<float> soft(coded.size());
    std::transform(coded.begin(), coded.end(), soft.begin(), [&](std::uint8_t bit) {
        return (bit != 0 ? 1.0F : -1.0F) + noise(random);
    });
    const auto* octets = reinterpret_cast<const std::uint8_t*>(soft.data());
    const double whole_words = 4096.0 * code.k() / 8;
    run_between_source_and_sink(state,
                                ldpc_decoder_fb::make(code, true),
                                { octets, octets + soft.size() * sizeof(float) },
                                whole_words);
}

void whole_process(benchmark::internal::Benchmark* runs)
{
    runs->MeasureProcessCPUTime()->Iterations(1)->Unit(benchmark::kMillisecond);
}

void streamed_codes(benchmark::internal::Benchmark* runs)
{
    runs->ArgNames({ "n", "rate" })->ArgsProduct({ { 648, 1296, 1944 }, { 0, 1, 2, 3 } });
    whole_process(runs);
}

BENCHMARK(flowgraph_copy)->Apply(whole_process);
BENCHMARK_CAPTURE(flowgraph_scrambler, packed, true)->Apply(whole_process);
BENCHMARK_CAPTURE(flowgraph_scrambler, unpacked, false)->Apply(whole_process);
BENCHMARK_CAPTURE(flowgraph_ldpc_encoder, packed, true)->Apply(streamed_codes);
BENCHMARK_CAPTURE(flowgraph_ldpc_encoder, unpacked, false)->Apply(streamed_codes);
BENCHMARK(flowgraph_ldpc_decoder)->Apply(streamed_codes);

} // namespace
} // namespace gr::wlan::bench
