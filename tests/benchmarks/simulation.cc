// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/wlan/simulation/link_simulation.h>

// The whole simulation: random data, encoder, noise, decoder and counting.

namespace gr::wlan::bench {
namespace {

constexpr std::size_t frames_simulated = 256;

template <typename Link>
void simulation(benchmark::State& state, const Link& link, double snr)
{
    frame_batch batch{ snr, 0, 0, frames_simulated };
    const double bits = simulate(link, { snr + 20, 0, 0, 1 })[0].bits;
    measure(state, "bit/s", bits * frames_simulated, [&] {
        benchmark::DoNotOptimize(simulate(link, batch));
        batch.first += frames_simulated;
    });
}

// Each near a frame error rate of 1e-3.
BENCHMARK_CAPTURE(simulation,
                  code_1944_1_2,
                  code_link{ ldpc_code::ht(1944, { 1, 2 }), {} },
                  -1.25);
BENCHMARK_CAPTURE(simulation,
                  psdu_mcs7_ldpc,
                  psdu_link{ phy_mode::ht(7), 1000, {} },
                  18.25);
BENCHMARK_CAPTURE(simulation,
                  psdu_mcs7_bcc,
                  psdu_link{ phy_mode::ht(7, fec_coding::bcc), 1000, {} },
                  21);

//! Samples a second on each antenna.
void fading(benchmark::State& state, const fading_options& options)
{
    constexpr std::size_t count = 1 << 14;
    fading_channel channel(options);
    const std::vector<std::complex<float>> sent(options.n_tx * count, 1);
    measure(state, "S/s", count, [&] { benchmark::DoNotOptimize(channel.apply(sent)); });
}

BENCHMARK_CAPTURE(fading, tgn_b_1x1, fading_options{ "tgn_b" });
BENCHMARK_CAPTURE(fading, tgn_d_2x2, fading_options{ "tgn_d", 20e6, 2, 2 });
BENCHMARK_CAPTURE(fading, v2v_highway_nlos, fading_options{ "v2v_highway_nlos", 10e6 });

} // namespace
} // namespace gr::wlan::bench
