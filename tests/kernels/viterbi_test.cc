// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/viterbi.h"
#include "support/testing.h"

#include <gnuradio/wlan/coding/bcc.h>

#include <algorithm>

namespace gr::wlan::test {
namespace {

namespace trellis = kernels::trellis;

//! The origins, and then the final metrics.
octets
forward_pass(const std::vector<std::int8_t>& soft, code_rate rate, std::size_t steps)
{
    const kernels::depuncturer pattern(bcc_puncturing(rate));
    const std::size_t size = trellis::padded(steps) / trellis::hop * trellis::states;
    octets all(size + trellis::states);
    kernels::viterbi_forward(
        { pattern, soft.data(), soft.size(), steps, true }, all.data(), &all[size]);
    return all;
}

TEST(ViterbiKernel, StretchesSideBySideGiveWhatOneRunGives)
{
    std::mt19937 random(1);
    for (std::size_t steps = 700; steps < 2000; steps += 61) {
        const code_rate rate = ht_code_rates[steps % 4];
        // In noise alone, a stretch at a high rate has often not settled, and is run
        // again.
        const int signal =
            rate == code_rate{ 5, 6 } ? 0 : static_cast<int>(random() % 16);
        std::vector<std::int8_t> soft(bcc_coded_size(steps, rate));
        std::generate(soft.begin(), soft.end(), [&] {
            return static_cast<int>(random() % 65) - 32 - signal;
        });
        const auto run = [&] { return forward_pass(soft, rate, steps); };
        const octets wanted = on_plain_path(run);
        on_every_path([&] { ASSERT_EQ(run(), wanted) << steps; });
    }
}

} // namespace
} // namespace gr::wlan::test
