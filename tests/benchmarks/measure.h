// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <benchmark/benchmark.h>

#include <cstdint>
#include <random>
#include <vector>

namespace gr::wlan::bench {

//! Random values from 0 to \p most: 1 for unpacked bits.
inline std::vector<std::uint8_t> random_values(std::size_t count, unsigned most = 255)
{
    std::mt19937 random(count);
    std::vector<std::uint8_t> values(count);
    for (std::uint8_t& value : values) {
        value = random() % (most + 1);
    }
    return values;
}

//! Times \p work, which handles \p amount of \p unit each time, and reports the rate.
template <typename Work>
void measure(benchmark::State& state, const char* unit, double amount, const Work& work)
{
    for ([[maybe_unused]] auto round : state) {
        work();
        benchmark::ClobberMemory();
    }
    state.counters[unit] =
        benchmark::Counter(amount, benchmark::Counter::kIsIterationInvariantRate);
}

} // namespace gr::wlan::bench
