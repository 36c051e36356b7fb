// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/pdu/pdu_set.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wlan/blocks/encoders.h>

#include <future>

// The three blocks that encode a PDU beside three stock pdu_set blocks, in frames for
// each CPU second of the whole process. Run it on one core, as with taskset.

namespace gr::wlan::bench {
namespace {

constexpr std::size_t frames_in_run = 5000;

//! Sends frames, a new one for each that comes back, and so keeps a count under way.
class frame_pump : public gr::block
{
public:
    explicit frame_pump(const std::vector<std::size_t>& lengths)
        : gr::block("frame_pump",
                    gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(0, 0, 0)),
          d_lengths(lengths),
          d_octets(random_values(1500))
    {
        message_port_register_out(d_out);
        message_port_register_in(pmt::mp("in"));
        set_msg_handler(pmt::mp("in"), [this](const pmt::pmt_t&) { on_return(); });
    }

    bool run(std::size_t under_way)
    {
        d_sent = under_way;
        for (std::size_t i = 0; i < under_way; ++i) {
            send(i);
        }
        return d_done.get_future().wait_for(std::chrono::minutes(1)) ==
               std::future_status::ready;
    }

private:
    void send(std::size_t index)
    {
        const pmt::pmt_t octets = pmt::init_u8vector(d_lengths[index], d_octets.data());
        message_port_pub(d_out, pmt::cons(pmt::make_dict(), octets));
    }

    void on_return()
    {
        if (d_sent < d_lengths.size()) {
            send(d_sent++);
        }
        if (++d_returned == d_lengths.size()) {
            d_done.set_value();
        }
    }

    const pmt::pmt_t d_out = pmt::mp("out");
    const std::vector<std::size_t> d_lengths;
    const std::vector<std::uint8_t> d_octets;
    std::size_t d_sent = 0;
    std::size_t d_returned = 0;
    std::promise<void> d_done;
};

//! The arguments are the frames under way, and whether their lengths and seeds vary.
void pump_through(benchmark::State& state,
                  const std::vector<gr::block_sptr>& chain,
                  const char* in,
                  const char* out)
{
    std::vector<std::size_t> lengths(frames_in_run, 1500);
    std::mt19937 random(1);
    for (std::size_t& length : lengths) {
        length -= state.range(1) != 0 ? random() % 1400 : 0;
    }
    const auto graph = gr::make_top_block("benchmark");
    const auto pump = gnuradio::make_block_sptr<frame_pump>(lengths);
    graph->msg_connect(pump, "out", chain.front(), in);
    for (std::size_t i = 1; i < chain.size(); ++i) {
        graph->msg_connect(chain[i - 1], out, chain[i], in);
    }
    graph->msg_connect(chain.back(), out, pump, "in");
    graph->start();
    measure(state, "frame", frames_in_run, [&] {
        if (!pump->run(state.range(0))) {
            state.SkipWithError("frames were lost");
        }
    });
    graph->stop();
    graph->wait();
}

void pdu_chain_stock(benchmark::State& state)
{
    std::vector<gr::block_sptr> chain;
    for (const char* key : { "first", "second", "third" }) {
        chain.push_back(gr::pdu::pdu_set::make(pmt::mp(key), pmt::from_long(1)));
    }
    pump_through(state, chain, "pdus", "pdus");
}

void pdu_chain_encode(benchmark::State& state)
{
    pump_through(state,
                 { parameter_calculator::make(phy_mode::ht(7)),
                   scrambler::make(default_seed, state.range(1) != 0),
                   ldpc_encoder::make() },
                 "in",
                 "out");
}

void pumped(benchmark::internal::Benchmark* runs)
{
    runs->ArgNames({ "under_way", "varied" })
        ->ArgsProduct({ { 1, 64, frames_in_run }, { 0, 1 } })
        ->MeasureProcessCPUTime()
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
}

BENCHMARK(pdu_chain_stock)->Apply(pumped);
BENCHMARK(pdu_chain_encode)->Apply(pumped);

} // namespace
} // namespace gr::wlan::bench
