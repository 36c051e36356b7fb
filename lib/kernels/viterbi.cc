// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/viterbi.h"

#include "kernels/dispatch.h"

#include <algorithm>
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

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace butterflies {

constexpr hn::CappedTag<std::uint8_t, 32> d;
constexpr hn::RebindToSigned<decltype(d)> di;
constexpr hn::Repartition<std::uint32_t, decltype(d)> d32;
using vector = hn::Vec<decltype(d)>;
constexpr std::size_t lanes = hn::MaxLanes(d);
constexpr std::size_t per_half = 32 / lanes;

//! A value for each state.
struct all_states {
    //! State s gets \p first + s if \p counting, and otherwise \p first.
    HWY_INLINE all_states(std::uint8_t first, bool counting)
    {
        for (std::size_t state = 0; state < trellis::states; state += lanes) {
            half[state / 32][state % 32 / lanes] =
                counting ? hn::Iota(d, first + state) : hn::Set(d, first);
        }
    }

    vector half[2][per_half];
};

//! For each step of a hop, the outputs of each butterfly's branches.
struct branch_table {
    //! Where the oldest and newest bits are alike, and where they differ.
    alignas(32) std::uint8_t outputs[trellis::hop][2][32] = {};

    constexpr branch_table()
    {
        for (unsigned position = 0; position < 32; ++position) {
            for (unsigned step = 0; step < trellis::hop; ++step) {
                // After the first step, bit 4 holds the bit that came in then.
                const unsigned newer = step == 0 ? 4 : step - 1;
                const unsigned low = position & 15;
                const unsigned state = (low >> newer << (newer + 1)) |
                                       (position >> 4 << newer) |
                                       (low & ((1 << newer) - 1));
                outputs[step][0][position] = trellis::outputs(2 * state);
                outputs[step][1][position] = trellis::outputs(2 * state + 1);
            }
        }
    }
};

constexpr branch_table branches;

HWY_INLINE void swap_blocks(all_states& s)
{
#if HWY_MAX_BYTES >= 32
    const vector lower = hn::ConcatLowerLower(d, s.half[1][0], s.half[0][0]);
    s.half[1][0] = hn::ConcatUpperUpper(d, s.half[1][0], s.half[0][0]);
    s.half[0][0] = lower;
#else
    const vector second = s.half[0][1];
    s.half[0][1] = s.half[1][0];
    s.half[1][0] = second;
#endif
}

HWY_INLINE void interleave(all_states& s)
{
    for (std::size_t v = 0; v < per_half; ++v) {
        const vector lower = hn::InterleaveLower(d, s.half[0][v], s.half[1][v]);
        s.half[1][v] = hn::InterleaveUpper(d, s.half[0][v], s.half[1][v]);
        s.half[0][v] = lower;
    }
}

HWY_INLINE void store(const all_states& s, std::uint8_t* out)
{
    for (std::size_t v = 0; v < per_half; ++v) {
        hn::StoreU(s.half[0][v], d, out + v * lanes);
        hn::StoreU(s.half[1][v], d, out + v * lanes + 32);
    }
}

template <std::size_t Step>
HWY_INLINE void step(const std::uint32_t* costs, all_states& metric, all_states& origin)
{
    const vector cost = hn::BitCast(d, hn::Set(d32, costs[Step]));
    for (std::size_t v = 0; v < per_half; ++v) {
        const vector branch[2] = {
            hn::TableLookupBytes(cost,
                                 hn::Load(d, branches.outputs[Step][0] + v * lanes)),
            hn::TableLookupBytes(cost, hn::Load(d, branches.outputs[Step][1] + v * lanes))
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
        swap_blocks(metric);
        swap_blocks(origin);
    } else {
        interleave(metric);
        interleave(origin);
    }
}

HWY_INLINE void hop(const std::uint32_t* costs, all_states& metric, std::uint8_t* origins)
{
    all_states origin(0, true);
    step<0>(costs, metric, origin);
    step<1>(costs, metric, origin);
    step<2>(costs, metric, origin);
    step<3>(costs, metric, origin);
    step<4>(costs, metric, origin);
    store(origin, origins);
}

//! The least metric, in every lane.
HWY_INLINE vector least_of(all_states metric)
{
    for (std::size_t v = 0; v < per_half; ++v) {
        metric.half[0][v] = metric.half[1][v] =
            hn::Min(metric.half[0][v], metric.half[1][v]);
    }
    swap_blocks(metric);
    vector least = hn::Min(metric.half[0][0], metric.half[1][0]);
    least = hn::Min(least, hn::CombineShiftRightBytes<8>(d, least, least));
    least = hn::Min(least, hn::CombineShiftRightBytes<4>(d, least, least));
    least = hn::Min(least, hn::CombineShiftRightBytes<2>(d, least, least));
    return hn::Min(least, hn::CombineShiftRightBytes<1>(d, least, least));
}

//! For each of \p steps steps, the costs of the four pairs of outputs, an octet each.
HWY_INLINE void find_costs(const depuncturer& pattern,
                           const std::int8_t* soft,
                           std::size_t steps,
                           std::uint32_t* costs)
{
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

} // namespace butterflies

void viterbi_forward(const viterbi_job& job, std::uint8_t* origins, std::uint8_t* metrics)
{
    using namespace butterflies;
    all_states metric(255, false);
    metric.half[0][0] = hn::IfThenZeroElse(hn::FirstN(d, 1), metric.half[0][0]);

    alignas(32) std::uint32_t costs[trellis::block];
    std::int8_t last[2 * trellis::block + 32]; // What is left, where loads would overrun.
    const std::size_t per_block = job.pattern.first.back();
    for (std::size_t done = 0, taken = 0; done < job.steps;
         done += trellis::block, taken += per_block) {
        const std::size_t steps = std::min(trellis::block, job.steps - done);
        const std::int8_t* soft = job.soft + taken;
        if (const std::size_t left = job.n_soft - taken; left < per_block + 16) {
            std::memcpy(last, soft, left);
            std::memset(last + left, 0, 16);
            soft = last;
        }
        find_costs(job.pattern, soft, steps, costs);
        std::fill(costs + steps,
                  costs + trellis::padded(steps),
                  job.ends_in_zero ? 0xffffff00 : 0);

        for (std::size_t i = 0; i < steps; i += trellis::round) {
            hop(costs + i, metric, origins);
            const vector least = least_of(metric);
            hop(costs + i + trellis::hop, metric, origins + trellis::states);
            origins += 2 * trellis::states;
            for (auto& half : metric.half) {
                for (vector& part : half) {
                    part = hn::Sub(part, least);
                }
            }
        }
    }
    store(metric, metrics);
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
