// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/filters.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/complex_lanes.h" // After foreach_target.h

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace {

//! I is in the even lanes and Q in the odd ones.
using filter_tag = hn::CappedTag<float, 16>;
constexpr std::size_t filter_lanes = hn::MaxLanes(filter_tag());

HWY_INLINE hn::Vec<filter_tag> in_every_pair(std::complex<float> value)
{
    const filter_tag d;
    return hn::OddEven(hn::Set(d, value.imag()), hn::Set(d, value.real()));
}

//! Vectors of outputs in a row. Loads that straddle cache lines are slow, so each serves
//! several of them.
template <int Count>
HWY_INLINE void
filter_vectors(const float* from, const float* taps, hn::Vec<filter_tag> (&sums)[Count])
{
    const filter_tag d;
    constexpr int width = filter_lanes / 2;
    for (auto& sum : sums) {
        sum = hn::Zero(d);
    }
#pragma GCC unroll 8
    for (int lane = 0; lane < width; ++lane) {
#pragma GCC unroll 16
        for (int at = lane; at < n_real_taps + (Count - 1) * width; at += width) {
            const auto values = hn::LoadU(d, from + 2 * at);
#pragma GCC unroll 6
            for (int sum = 0; sum < Count; ++sum) {
                if (const int k = at - sum * width; k >= 0 && k < n_real_taps) {
                    sums[sum] = hn::MulAdd(hn::Set(d, taps[k]), values, sums[sum]);
                }
            }
        }
    }
}

} // namespace

sample_spread measure_spread(const std::complex<float>* in, std::size_t count)
{
    const filter_tag d;
    const auto* from = reinterpret_cast<const float*>(in);
    auto sum = hn::Zero(d);
    for (std::size_t i = 0; i < count; i += filter_lanes) {
        sum =
            hn::Add(sum, hn::Add(hn::LoadU(d, from + i), hn::LoadU(d, from + count + i)));
    }
    sample_spread spread{};
    sum = hn::Div(sum, hn::Set(d, static_cast<float>(count)));
    store_complex_sum(d, sum, reinterpret_cast<float*>(&spread.mean));
    const auto mean = in_every_pair(spread.mean);
    sum = hn::Zero(d);
    for (std::size_t i = 0; i < count; i += filter_lanes) {
        sum = hn::Add(sum,
                      hn::Add(hn::Abs(hn::Sub(hn::LoadU(d, from + i), mean)),
                              hn::Abs(hn::Sub(hn::LoadU(d, from + count + i), mean))));
    }
    spread.deviation =
        hn::GetLane(hn::SumOfLanes(d, sum)) / static_cast<float>(2 * count);
    return spread;
}

void scale_within(const std::complex<float>* in,
                  const sample_scaling& scaling,
                  std::complex<float>* out,
                  std::size_t count)
{
    const filter_tag d;
    const auto dc = in_every_pair(scaling.dc);
    const auto gain = hn::Set(d, scaling.gain);
    const auto limit = hn::Set(d, scaling.limit);
    std::size_t i = 0;
    for (; i + filter_lanes / 2 <= count; i += filter_lanes / 2) {
        const auto values = hn::LoadU(d, reinterpret_cast<const float*>(in + i));
        const auto scaled = hn::Mul(hn::Sub(values, dc), gain);
        hn::StoreU(hn::IfThenElseZero(hn::Lt(hn::Abs(scaled), limit), scaled),
                   d,
                   reinterpret_cast<float*>(out + i));
    }
    plain::scale_within(in + i, scaling, out + i, count - i);
}

std::complex<float>
correlate(const std::complex<float>* a, const std::complex<float>* b, std::size_t count)
{
    const filter_tag d;
    const auto* x = reinterpret_cast<const float*>(a);
    const auto* y = reinterpret_cast<const float*>(b);
    auto straight = hn::Zero(d);
    auto crossed = hn::Zero(d);
    const auto add = [&](auto left, auto right) HWY_ATTR {
        straight = hn::MulAdd(left, right, straight);
        crossed = hn::MulAdd(hn::Reverse2(d, left), right, crossed);
    };
    if (2 * count < filter_lanes) {
        return plain::correlate(a, b, count);
    }
    const std::size_t last = 2 * count - filter_lanes;
    std::size_t i = 0;
    for (; i < last; i += filter_lanes) {
        add(hn::LoadU(d, x + i), hn::LoadU(d, y + i));
    }
    // The last vector overlaps the one before.
    add(hn::IfThenZeroElse(hn::FirstN(d, i - last), hn::LoadU(d, x + last)),
        hn::LoadU(d, y + last));
    const auto sums = hn::OddEven(hn::Sub(hn::Reverse2(d, crossed), crossed),
                                  hn::Add(hn::Reverse2(d, straight), straight));
    std::complex<float> sum;
    store_complex_sum(d, sums, reinterpret_cast<float*>(&sum));
    return sum;
}

void filter_real(const std::complex<float>* in,
                 const float* taps,
                 std::complex<float>* out,
                 std::size_t count)
{
    const filter_tag d;
    const auto* from = reinterpret_cast<const float*>(in);
    auto* to = reinterpret_cast<float*>(out);
    constexpr int n_sums = 6;
    for (std::size_t i = 0; i < 2 * count; i += n_sums * filter_lanes) {
        hn::Vec<filter_tag> sums[n_sums];
        filter_vectors(from + i, taps, sums);
        for (int sum = 0; sum < n_sums; ++sum) {
            hn::StoreU(sums[sum], d, to + i + sum * filter_lanes);
        }
    }
}

void fold_filtered(const std::complex<float>* in,
                   const float* taps,
                   float* squares,
                   std::size_t count)
{
    const filter_tag d;
    const auto* from = reinterpret_cast<const float*>(in);
    constexpr int n_sums = 5;
    constexpr std::size_t n_squares = 4 * n_real_taps;
    static_assert(n_squares % (n_sums * filter_lanes) == 0);
    for (std::size_t i = 0; i < 2 * count; i += n_sums * filter_lanes) {
        hn::Vec<filter_tag> sums[n_sums];
        filter_vectors(from + i, taps, sums);
        for (int sum = 0; sum < n_sums; ++sum) {
            float* to = squares + i % n_squares + sum * filter_lanes;
            hn::StoreU(hn::MulAdd(sums[sum], sums[sum], hn::LoadU(d, to)), d, to);
        }
    }
}

void filter_add(const std::complex<float>* in,
                const std::complex<float>* taps,
                int n_taps,
                std::complex<float>* sum,
                std::size_t count)
{
    const filter_tag d;
    const auto* from = reinterpret_cast<const float*>(in);
    auto* to = reinterpret_cast<float*>(sum);
    const auto signs = hn::OddEven(hn::Set(d, 1.0F), hn::Set(d, -1.0F));
    for (std::size_t i = 0; i < 2 * count; i += 2 * filter_lanes) {
        auto low = hn::LoadU(d, to + i);
        auto high = hn::LoadU(d, to + i + filter_lanes);
        auto low_crossed = hn::Zero(d);
        auto high_crossed = hn::Zero(d);
        for (int k = 0; k < n_taps; ++k) {
            const auto real = hn::Set(d, taps[k].real());
            const auto imag = hn::Set(d, taps[k].imag());
            const auto low_values = hn::LoadU(d, from + i + 2 * k);
            const auto high_values = hn::LoadU(d, from + i + 2 * k + filter_lanes);
            low = hn::MulAdd(real, low_values, low);
            high = hn::MulAdd(real, high_values, high);
            low_crossed = hn::MulAdd(imag, low_values, low_crossed);
            high_crossed = hn::MulAdd(imag, high_values, high_crossed);
        }
        hn::StoreU(hn::MulAdd(hn::Reverse2(d, low_crossed), signs, low), d, to + i);
        hn::StoreU(hn::MulAdd(hn::Reverse2(d, high_crossed), signs, high),
                   d,
                   to + i + filter_lanes);
    }
}

void interpolate(const std::complex<float>* in,
                 const interpolation& given,
                 std::complex<float>* out,
                 std::size_t count)
{
    const filter_tag d;
    const interpolation job = given; // So that the stores cannot alias it.
    std::uint64_t time = job.time;
    for (std::size_t i = 0; i < count; ++i, time += job.step) {
        const float* taps = job.taps_at(time);
        const auto* from =
            reinterpret_cast<const float*>(in + (time >> interpolation::fraction_bits));
        auto sum = hn::Mul(hn::LoadU(d, taps), hn::LoadU(d, from));
        for (int k = filter_lanes; k < 2 * interpolation::n_taps; k += filter_lanes) {
            sum = hn::MulAdd(hn::LoadU(d, taps + k), hn::LoadU(d, from + k), sum);
        }
        store_complex_sum(d, sum, reinterpret_cast<float*>(out + i));
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

sample_spread measure_spread(const std::complex<float>* in, std::size_t count)
{
    return WLAN_DISPATCH(measure_spread)(in, count);
}

void scale_within(const std::complex<float>* in,
                  const sample_scaling& scaling,
                  std::complex<float>* out,
                  std::size_t count)
{
    WLAN_DISPATCH(scale_within)(in, scaling, out, count);
}

std::complex<float>
correlate(const std::complex<float>* a, const std::complex<float>* b, std::size_t count)
{
    return WLAN_DISPATCH(correlate)(a, b, count);
}

void filter_real(const std::complex<float>* in,
                 const float* taps,
                 std::complex<float>* out,
                 std::size_t count)
{
    WLAN_DISPATCH(filter_real)(in, taps, out, count);
}

void fold_filtered(const std::complex<float>* in,
                   const float* taps,
                   float* squares,
                   std::size_t count)
{
    WLAN_DISPATCH(fold_filtered)(in, taps, squares, count);
}

void filter_add(const std::complex<float>* in,
                const std::complex<float>* taps,
                int n_taps,
                std::complex<float>* sum,
                std::size_t count)
{
    WLAN_DISPATCH(filter_add)(in, taps, n_taps, sum, count);
}

void interpolate(const std::complex<float>* in,
                 const interpolation& job,
                 std::complex<float>* out,
                 std::size_t count)
{
    WLAN_DISPATCH(interpolate)(in, job, out, count);
}

} // namespace gr::wlan::kernels
#endif
