// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/viterbi.h"

#include <algorithm>
#include <numeric>

namespace gr::wlan::kernels {
namespace {

using state_array = std::array<std::uint8_t, trellis::states>;

//! The cost of each pair of outputs.
std::array<int, 4> branch_costs(const viterbi_job& job, std::size_t step)
{
    if (step >= job.steps) {
        const int other = job.ends_in_zero ? 255 : 0;
        return { 0, other, other, other };
    }
    const std::size_t in_block = step % trellis::block;
    const std::size_t first = step / trellis::block * job.pattern.first.back() +
                              job.pattern.first[in_block / depuncturer::group];
    std::array<int, 4> costs{};
    for (unsigned output = 0; output < 2; ++output) {
        const std::uint8_t place = job.pattern.places[output][4 * in_block];
        const int value = place == depuncturer::punctured ? 0 : job.soft[first + place];
        for (unsigned pair = 0; pair < 4; ++pair) {
            const bool one = ((pair >> output) & 1) != 0;
            costs[pair] += std::clamp(one ? -value : value, 0, trellis::soft_limit);
        }
    }
    return costs;
}

void add_compare_select(const std::array<int, 4>& costs,
                        state_array& metric,
                        state_array& origin)
{
    const state_array old_metric = metric;
    const state_array old_origin = origin;
    for (unsigned state = 0; state < trellis::states; ++state) {
        const auto through = [&](unsigned inputs) {
            return std::min(255,
                            old_metric[inputs / 2] + costs[trellis::outputs(inputs)]);
        };
        const unsigned best = through(state) <= through(state + 64) ? state : state + 64;
        metric[state] = through(best);
        origin[state] = old_origin[best / 2];
    }
}

} // namespace

depuncturer::depuncturer(std::string_view kept)
{
    std::uint8_t count = 0;
    for (std::size_t i = 0; i < 2 * trellis::block; ++i) {
        const std::size_t step = i / 2;
        const bool sent = kept[i % kept.size()] == '1';
        std::fill_n(
            &places[i % 2][4 * step], 4, sent ? count - first[step / group] : punctured);
        count += sent ? 1 : 0;
        first[step / group + 1] = count;
    }
}

void plain::viterbi_forward(const viterbi_job& job,
                            std::uint8_t* origins,
                            std::uint8_t* metrics)
{
    state_array metric;
    metric.fill(255);
    metric[0] = 0;
    std::uint8_t least = 0;
    for (std::size_t step = 0; step < trellis::padded(job.steps);) {
        state_array origin;
        std::iota(origin.begin(), origin.end(), 0);
        for (std::size_t i = 0; i < trellis::hop; ++i) {
            add_compare_select(branch_costs(job, step++), metric, origin);
        }
        origins = std::copy(origin.begin(), origin.end(), origins);
        if (step % trellis::round != 0) {
            least = *std::min_element(metric.begin(), metric.end());
        } else {
            for (std::uint8_t& value : metric) {
                value -= least;
            }
        }
    }
    std::copy(metric.begin(), metric.end(), metrics);
}

} // namespace gr::wlan::kernels
