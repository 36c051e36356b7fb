// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/viterbi.h"

#include "kernels/dispatch.h"

#include <algorithm>
#include <array>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/viterbi.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The 64 states lie in four blocks of 16 lanes. Bit 5 of a position is always the oldest
// input bit, so a butterfly pairs like lanes of the two halves and puts the newest bit
// there. The next oldest is then brought to bit 5: in the first step of a hop from bit 4,
// by swapping two blocks, and in the other four from bit 3, by interleaving within
// blocks. After the five, position and state are the same again.
//
// Each step waits for the one before, which leaves half of a CPU idle. So a long job is
// cut into stretches that run side by side. All but the first start early from equal
// metrics, which soon converge. If they differ from those at the end of the stretch
// before, the stretch is run again. The result is thus always that of a single run.

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace butterflies {

constexpr std::size_t origins_in_block = trellis::block / trellis::hop * trellis::states;
//! As many stretches as have room in the registers.
constexpr std::size_t side_by_side = HWY_MAX_BYTES / 16;
//! The blocks by which a stretch starts early.
constexpr std::size_t lead_in = 2;

//! For each step of a hop, the outputs of each butterfly's branches.
struct branch_table {
    //! Where the oldest and newest bits are alike, and where they differ. Each row is
    //! there twice.
    alignas(64) std::uint8_t outputs[trellis::hop][2][64] = {};

    constexpr branch_table()
    {
        for (unsigned position = 0; position < 64; ++position) {
            for (unsigned step = 0; step < trellis::hop; ++step) {
                // After the first step, bit 4 holds the bit that came in then.
                const unsigned newer = step == 0 ? 4 : step - 1;
                const unsigned low = position & 15;
                const unsigned state = (low >> newer << (newer + 1)) |
                                       (position % 32 >> 4 << newer) |
                                       (low & ((1 << newer) - 1));
                outputs[step][0][position] = trellis::outputs(2 * state);
                outputs[step][1][position] = trellis::outputs(2 * state + 1);
            }
        }
    }
};

constexpr branch_table branches;

//! For each of \p steps steps, the costs of the four pairs of outputs, an octet each.
HWY_INLINE void find_costs(const depuncturer& pattern,
                           const std::int8_t* soft,
                           std::size_t steps,
                           std::uint32_t* costs)
{
    constexpr hn::CappedTag<std::uint8_t, 32> d;
    constexpr hn::RebindToSigned<decltype(d)> di;
    constexpr hn::Repartition<std::uint32_t, decltype(d)> d32;
    constexpr std::size_t lanes = hn::MaxLanes(d);
    const auto limit = hn::Set(di, trellis::soft_limit);
    // All ones in the lanes of those pairs in which A, or B, is 1.
    const decltype(hn::Zero(di)) is_one[2] = { hn::BitCast(di, hn::Set(d32, 0xff00ff00)),
                                               hn::BitCast(di,
                                                           hn::Set(d32, 0xffff0000)) };
    for (std::size_t done = 0; done < steps; done += lanes / 4) {
        auto values = hn::LoadDup128(di, soft + pattern.first[done / depuncturer::group]);
        values = hn::Min(hn::Max(values, hn::Neg(limit)), limit);
        auto sum = hn::Zero(di);
        for (std::size_t output = 0; output < 2; ++output) {
            const auto value = hn::TableLookupBytesOr0(
                values, hn::BitCast(di, hn::Load(d, &pattern.places[output][4 * done])));
            const auto against =
                hn::Sub(hn::Max(value, hn::Zero(di)), hn::And(value, is_one[output]));
            sum = hn::Add(sum, against);
        }
        hn::Store(hn::BitCast(d32, sum), d32, costs + done);
    }
}

//! A value for each state of \p Runs trellises.
template <std::size_t Runs>
struct all_states {
    static constexpr hn::CappedTag<std::uint8_t, 32 * Runs> d{};
    static constexpr std::size_t lanes = hn::MaxLanes(d);
    static constexpr std::size_t per_half = 32 * Runs / lanes;
    using vector = hn::Vec<decltype(d)>;

    //! Run r starts from the 64 values at \p values + r \p stride.
    HWY_INLINE all_states(const std::uint8_t* values, std::size_t stride)
    {
        for (std::size_t i = 0; i < 2 * per_half; ++i) {
            const std::uint8_t* from = values + place_of(i, stride);
            if constexpr (lanes == 64) {
                const hn::Half<decltype(d)> run;
                half[i % 2][i / 2] =
                    hn::Combine(d, hn::LoadU(run, from + stride), hn::LoadU(run, from));
            } else {
                half[i % 2][i / 2] = hn::LoadU(d, from);
            }
        }
    }

    HWY_INLINE void store(std::uint8_t* values, std::size_t stride) const
    {
        for (std::size_t i = 0; i < 2 * per_half; ++i) {
            std::uint8_t* to = values + place_of(i, stride);
            const vector part = half[i % 2][i / 2];
            if constexpr (lanes == 64) {
                const hn::Half<decltype(d)> run;
                hn::StoreU(hn::LowerHalf(run, part), run, to);
                hn::StoreU(hn::UpperHalf(run, part), run, to + stride);
            } else {
                hn::StoreU(part, d, to);
            }
        }
    }

    HWY_INLINE void swap_blocks()
    {
#if HWY_MAX_BYTES >= 32
        for (std::size_t v = 0; v < per_half; ++v) {
            const vector low = half[0][v];
            const vector high = half[1][v];
            if constexpr (lanes == 32) {
                half[0][v] = hn::ConcatLowerLower(d, high, low);
                half[1][v] = hn::ConcatUpperUpper(d, high, low);
            } else {
                half[0][v] = hn::OddEvenBlocks(hn::SwapAdjacentBlocks(high), low);
                half[1][v] = hn::OddEvenBlocks(high, hn::SwapAdjacentBlocks(low));
            }
        }
#else
        const vector second = half[0][1];
        half[0][1] = half[1][0];
        half[1][0] = second;
#endif
    }

    HWY_INLINE void interleave()
    {
        for (std::size_t v = 0; v < per_half; ++v) {
            const vector lower = hn::InterleaveLower(d, half[0][v], half[1][v]);
            half[1][v] = hn::InterleaveUpper(d, half[0][v], half[1][v]);
            half[0][v] = lower;
        }
    }

    //! Each run's least value, in all of its states.
    HWY_INLINE all_states least() const
    {
        all_states all = *this;
        for (std::size_t v = 0; v < per_half; ++v) {
            all.half[0][v] = all.half[1][v] = hn::Min(half[0][v], half[1][v]);
        }
        all.swap_blocks();
        for (std::size_t v = 0; v < per_half; ++v) {
            vector low = hn::Min(all.half[0][v], all.half[1][v]);
            low = hn::Min(low, hn::CombineShiftRightBytes<8>(d, low, low));
            low = hn::Min(low, hn::CombineShiftRightBytes<4>(d, low, low));
            low = hn::Min(low, hn::CombineShiftRightBytes<2>(d, low, low));
            low = hn::Min(low, hn::CombineShiftRightBytes<1>(d, low, low));
            all.half[0][v] = all.half[1][v] = low;
        }
        return all;
    }

    HWY_INLINE void subtract(const all_states& other)
    {
        for (std::size_t v = 0; v < per_half; ++v) {
            half[0][v] = hn::Sub(half[0][v], other.half[0][v]);
            half[1][v] = hn::Sub(half[1][v], other.half[1][v]);
        }
    }

    vector half[2][per_half];

private:
    //! Where the values of half[i % 2][i / 2] start.
    static constexpr std::size_t place_of(std::size_t i, std::size_t stride)
    {
        const std::size_t lane = i / 2 * lanes;
        return lane / 32 * stride + i % 2 * 32 + lane % 32;
    }
};

//! \param costs The first run's. Those of each further run lie a block on.
template <std::size_t Step, typename States>
HWY_INLINE void step(const std::uint32_t* costs, States& metric, States& origin)
{
    using vector = typename States::vector;
    constexpr auto d = States::d;
    constexpr hn::Repartition<std::uint32_t, decltype(d)> d32;
    for (std::size_t v = 0; v < States::per_half; ++v) {
        const std::size_t lane = v * States::lanes;
        const std::uint32_t* own = costs + lane / 32 * trellis::block + Step;
        auto words = hn::Set(d32, own[0]);
        if constexpr (States::lanes == 64) {
            const auto second_run = hn::Not(hn::FirstN(d32, 8));
            words = hn::IfThenElse(second_run, hn::Set(d32, own[trellis::block]), words);
        }
        const vector cost = hn::BitCast(d, words);
        const vector branch[2] = {
            hn::TableLookupBytes(cost,
                                 hn::Load(d, &branches.outputs[Step][0][lane % 32])),
            hn::TableLookupBytes(cost, hn::Load(d, &branches.outputs[Step][1][lane % 32]))
        };
        const vector old_metric[2] = { metric.half[0][v], metric.half[1][v] };
        const vector old_origin[2] = { origin.half[0][v], origin.half[1][v] };
        for (std::size_t bit = 0; bit < 2; ++bit) {
            const vector from_zero = hn::SaturatedAdd(old_metric[0], branch[bit]);
            const vector from_one = hn::SaturatedAdd(old_metric[1], branch[1 - bit]);
            const vector best = hn::Min(from_zero, from_one);
            metric.half[bit][v] = best;
            origin.half[bit][v] =
                hn::IfThenElse(hn::Eq(best, from_zero), old_origin[0], old_origin[1]);
        }
    }
    if constexpr (Step == 0) {
        metric.swap_blocks();
        origin.swap_blocks();
    } else {
        metric.interleave();
        origin.interleave();
    }
}

constexpr auto state_numbers = [] {
    std::array<std::uint8_t, trellis::states> numbers{};
    for (std::size_t state = 0; state < trellis::states; ++state) {
        numbers[state] = state;
    }
    return numbers;
}();

//! \returns the state that each survivor came from.
template <typename States>
HWY_INLINE States hop(const std::uint32_t* costs, States& metric, States origin)
{
    step<0>(costs, metric, origin);
    step<1>(costs, metric, origin);
    step<2>(costs, metric, origin);
    step<3>(costs, metric, origin);
    step<4>(costs, metric, origin);
    return origin;
}

//! Takes each run through the first \p steps steps of a block.
template <std::size_t Runs>
HWY_INLINE void run_block(const std::uint32_t* costs,
                          std::size_t steps,
                          all_states<Runs>& metric,
                          std::uint8_t* origins,
                          std::size_t stride)
{
    const all_states<Runs> own_state(state_numbers.data(), 0);
    for (std::size_t i = 0; i < steps; i += trellis::round) {
        hop(costs + i, metric, own_state).store(origins, stride);
        const all_states<Runs> least = metric.least();
        hop(costs + i + trellis::hop, metric, own_state)
            .store(origins + trellis::states, stride);
        metric.subtract(least);
        origins += 2 * trellis::states;
    }
}

/*!
 * Goes through blocks \p first to \p end, and the same \p apart further on for each
 * further run. None may be among the last, where loads would overrun.
 * \param metrics 64 for each run, before and after.
 */
template <std::size_t Runs>
HWY_NOINLINE void run_blocks(const viterbi_job& job,
                             std::size_t first,
                             std::size_t end,
                             std::size_t apart,
                             std::uint8_t* origins,
                             std::uint8_t* metrics)
{
    all_states<Runs> metric(metrics, trellis::states);
    alignas(32) std::uint32_t costs[Runs * trellis::block];
    for (std::size_t block = first; block < end; ++block) {
        for (std::size_t run = 0; run < Runs; ++run) {
            find_costs(job.pattern,
                       job.soft + (block + run * apart) * job.pattern.first.back(),
                       trellis::block,
                       costs + run * trellis::block);
        }
        run_block(costs,
                  trellis::block,
                  metric,
                  origins + block * origins_in_block,
                  apart * origins_in_block);
    }
    metric.store(metrics, trellis::states);
}

//! Goes through most of the first \p blocks blocks. \returns how many.
std::size_t run_side_by_side(const viterbi_job& job,
                             std::size_t blocks,
                             std::uint8_t* origins,
                             std::uint8_t* metrics)
{
    constexpr std::size_t runs = side_by_side;
    constexpr std::size_t states = trellis::states;
    if (runs == 1 || blocks < (runs + 1) * lead_in) {
        return 0;
    }
    const std::size_t apart = (blocks - lead_in) / runs;
    std::array<std::uint8_t, runs * states> at_start{};
    std::copy_n(metrics, states, at_start.begin());
    // The origins of a lead-in are overwritten when the stretch before it gets there.
    run_blocks<runs>(job, 0, lead_in, apart, origins, at_start.data());
    auto at_end = at_start;
    run_blocks<runs>(job, lead_in, lead_in + apart, apart, origins, at_end.data());
    std::copy_n(at_end.begin(), states, metrics);
    for (std::size_t run = 1; run < runs; ++run) {
        if (std::equal(metrics, metrics + states, &at_start[run * states])) {
            std::copy_n(&at_end[run * states], states, metrics);
        } else {
            const std::size_t first = lead_in + run * apart;
            run_blocks<1>(job, first, first + apart, 0, origins, metrics);
        }
    }
    return lead_in + runs * apart;
}

} // namespace butterflies

void viterbi_forward(const viterbi_job& job, std::uint8_t* origins, std::uint8_t* metrics)
{
    using namespace butterflies;
    std::fill_n(metrics, trellis::states, 255);
    metrics[0] = 0;
    const std::size_t per_block = job.pattern.first.back();
    const std::size_t safe = job.n_soft < 16 ? 0 : (job.n_soft - 16) / per_block;
    std::size_t block = run_side_by_side(job, safe, origins, metrics);

    all_states<1> metric(metrics, 0);
    alignas(32) std::uint32_t costs[trellis::block];
    std::int8_t last[2 * trellis::block + 32]; // What is left, where loads would overrun.
    for (; block * trellis::block < job.steps; ++block) {
        const std::size_t steps =
            std::min(trellis::block, job.steps - block * trellis::block);
        const std::int8_t* soft = job.soft + block * per_block;
        if (block >= safe) {
            const std::size_t left = job.n_soft - block * per_block;
            std::memcpy(last, soft, left);
            std::memset(last + left, 0, 16);
            soft = last;
        }
        find_costs(job.pattern, soft, steps, costs);
        std::fill(costs + steps,
                  costs + trellis::padded(steps),
                  job.ends_in_zero ? 0xffffff00 : 0);
        run_block(costs, steps, metric, origins + block * origins_in_block, 0);
    }
    metric.store(metrics, 0);
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void viterbi_forward(const viterbi_job& job, std::uint8_t* origins, std::uint8_t* metrics)
{
    WLAN_DISPATCH(viterbi_forward)(job, origins, metrics);
}

} // namespace gr::wlan::kernels
#endif
