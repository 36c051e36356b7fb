// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wlan/blocks/transmitter.h>

// The modulator alone, and the transmitter block in a flowgraph.

namespace gr::wlan::bench {
namespace {

void modulate_psdu(benchmark::State& state, const phy_mode& mode)
{
    const auto psdu = random_values(state.range(0));
    data_encoder encoder;
    ppdu_modulator modulator;
    std::vector<gr_complex> samples(waveform_size(psdu.size(), mode, {}) * mode.n_sts());
    measure(state, "sample", samples.size(), [&] {
        modulator.modulate(encoder.encode(psdu, mode), psdu.size(), mode, samples);
    });
}

//! This counts the CPU time of all threads: the sender's, the block's and the sink's.
void transmitter_block(benchmark::State& state, const phy_mode& mode)
{
    const auto psdu = random_values(state.range(0));
    const pmt::pmt_t frame =
        pmt::cons(pmt::make_dict(), pmt::init_u8vector(psdu.size(), psdu));
    const auto frames = state.range(1);
    const auto size = static_cast<double>(waveform_size(psdu.size(), mode, {}));
    measure(state, "sample", frames * size, [&] {
        const auto graph = gr::make_top_block("benchmark");
        const auto block = transmitter::make(mode);
        const auto sink = gr::blocks::null_sink::make(sizeof(gr_complex));
        graph->connect(block, 0, sink, 0);
        for (std::int64_t i = 0; i < frames; ++i) {
            block->_post(pmt::mp("in"), frame);
        }
        graph->start();
        block->_post(pmt::mp("system"), pmt::cons(pmt::mp("done"), pmt::from_long(1)));
        graph->wait();
        if (block->frames() != static_cast<std::uint64_t>(frames)) {
            state.SkipWithError("frames were lost");
        }
    });
}

phy_mode aggregate_at_80(int mcs)
{
    phy_mode mode{ ppdu_format::vht, mcs, 80 };
    mode.aggregation = true;
    return mode;
}

void in_flowgraph(benchmark::internal::Benchmark* runs)
{
    runs->ArgNames({ "octets", "frames" })
        ->Args({ 1500, 2000 })
        ->Args({ 1500, 20000 })
        ->MeasureProcessCPUTime()
        ->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(modulate_psdu, 6Mbps, phy_mode::non_ht(0))->Arg(1500);
BENCHMARK_CAPTURE(modulate_psdu, 54Mbps, phy_mode::non_ht(7))->Arg(1500);
BENCHMARK_CAPTURE(modulate_psdu, mcs7_ldpc, phy_mode::ht(7))->Arg(1500)->Arg(15000);
// At 80 MHz, 4.5 times the octets last as long.
BENCHMARK_CAPTURE(modulate_psdu, vht_mcs7_80MHz, aggregate_at_80(7))
    ->Arg(1500)
    ->Arg(6750)
    ->Arg(16875) // As many samples as 15000 octets have at 20 MHz.
    ->Arg(67500);
// And in HE, 5.5 times.
BENCHMARK_CAPTURE(modulate_psdu, he_mcs7_80MHz, phy_mode{ ppdu_format::he, 7, 80 })
    ->Arg(1500)
    ->Arg(8300);
BENCHMARK_CAPTURE(modulate_psdu, mcs31_40MHz, phy_mode::ht(31, fec_coding::ldpc, 40))
    ->Arg(15000);
BENCHMARK_CAPTURE(transmitter_block, 6Mbps, phy_mode::non_ht(0))->Apply(in_flowgraph);
BENCHMARK_CAPTURE(transmitter_block, 54Mbps, phy_mode::non_ht(7))->Apply(in_flowgraph);
BENCHMARK_CAPTURE(transmitter_block, mcs7_ldpc, phy_mode::ht(7))
    ->Apply(in_flowgraph)
    ->Args({ 15000, 2000 });

} // namespace
} // namespace gr::wlan::bench
