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

} // namespace
} // namespace gr::wlan::bench
