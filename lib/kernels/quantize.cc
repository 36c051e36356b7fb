// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/quantize.h"

#include "kernels/dispatch.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/quantize.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void quantize(
    const float* in, float gain, float limit, std::int8_t* out, std::size_t count)
{
    const hn::CappedTag<float, 16> d;
    const hn::Repartition<std::int16_t, decltype(d)> d16;
    const hn::Rebind<std::int8_t, decltype(d16)> d8;
    constexpr std::size_t width = hn::MaxLanes(d);
    if (count < 2 * width) {
        return plain::quantize(in, gain, limit, out, count);
    }
    const auto gains = hn::Set(d, gain);
    const auto high = hn::Set(d, limit);
    const auto low = hn::Neg(high);
    // Adding 1.5 * 2^23 leaves the rounded value in the lowest bits of a float.
    const auto rounder = hn::Set(d, 12582912.0F);
    const auto rounded = [&](const float* at) HWY_ATTR {
        const auto value = hn::Mul(hn::LoadU(d, at), gains);
        const auto number = hn::IfThenElseZero(hn::Eq(value, value), value);
        return hn::BitCast(d16, hn::Add(hn::Min(hn::Max(number, low), high), rounder));
    };
    for (std::size_t done = 0; done < count; done += 2 * width) {
        const std::size_t i = std::min(done, count - 2 * width);
        const auto both = hn::ConcatEven(d16, rounded(in + i + width), rounded(in + i));
        hn::StoreU(hn::DemoteTo(d8, both), d8, out + i);
    }
}

void scale_down(
    const std::int8_t* in, int sixteenths, int limit, std::int8_t* out, std::size_t count)
{
    const hn::CappedTag<std::int8_t, 32> d;
    const hn::RebindToUnsigned<decltype(d)> du;
    const hn::Repartition<std::uint16_t, decltype(d)> d16;
    constexpr std::size_t width = hn::MaxLanes(d);
    if (count < width) {
        return plain::scale_down(in, sixteenths, limit, out, count);
    }
    // A magnitude is 16 a + b, which gives `sixteenths` a, and a sixteenth of that for b.
    const auto factor = hn::Set(d16, sixteenths);
    const auto nibble = hn::Set(du, 15);
    const auto times_factor = [&](auto nibbles) HWY_ATTR {
        return hn::BitCast(du, hn::Mul(hn::BitCast(d16, nibbles), factor));
    };
    for (std::size_t done = 0; done < count; done += width) {
        const std::size_t i = std::min(done, count - width);
        const auto value = hn::LoadU(d, in + i);
        const auto size = hn::BitCast(du, hn::Abs(value));
        const auto low = hn::Add(times_factor(hn::And(size, nibble)), hn::Set(du, 8));
        const auto sum =
            hn::Add(times_factor(hn::ShiftRight<4>(size)), hn::ShiftRight<4>(low));
        const auto scaled = hn::BitCast(d, hn::Min(sum, hn::Set(du, limit)));
        hn::StoreU(hn::IfNegativeThenElse(value, hn::Neg(scaled), scaled), d, out + i);
    }
}

int key_of_rank(const std::int16_t* keys, int rank)
{
    const hn::ScalableTag<std::int16_t> d;
    const auto count_below = [&](int value) HWY_ATTR {
        const auto trial = hn::Set(d, static_cast<std::int16_t>(value));
#if HWY_TARGET == HWY_AVX3
        std::size_t count = 0;
        for (std::size_t i = 0; i < ranked_keys; i += hn::MaxLanes(d)) {
            count += hn::CountTrue(d, hn::Lt(hn::LoadU(d, keys + i), trial));
        }
#else
        const hn::Repartition<std::uint8_t, decltype(d)> d8;
        const hn::Repartition<std::uint64_t, decltype(d)> d64;
        auto below = hn::Zero(d);
        for (std::size_t i = 0; i < ranked_keys; i += hn::MaxLanes(d)) {
            below =
                hn::Sub(below, hn::VecFromMask(d, hn::Lt(hn::LoadU(d, keys + i), trial)));
        }
        const auto count =
            hn::GetLane(hn::SumOfLanes(d64, hn::SumsOf8(hn::BitCast(d8, below))));
#endif
        return static_cast<int>(count);
    };
    // Two bits at a time, since three counts that need not wait take little longer than
    // one.
    static_assert((15 - ignored_key_bits) % 2 == 0);
    int key = 0;
    for (int unit = 1 << 13; unit >= 1 << ignored_key_bits; unit /= 4) {
        int digit = 0;
        for (int trial = 1; trial < 4; ++trial) {
            digit += count_below(key + trial * unit) <= rank ? 1 : 0;
        }
        key += digit * unit;
    }
    return key;
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void quantize(
    const float* in, float gain, float limit, std::int8_t* out, std::size_t count)
{
    WLAN_DISPATCH(quantize)(in, gain, limit, out, count);
}

void scale_down(
    const std::int8_t* in, int sixteenths, int limit, std::int8_t* out, std::size_t count)
{
    WLAN_DISPATCH(scale_down)(in, sixteenths, limit, out, count);
}

int key_of_rank(const std::int16_t* keys, int rank)
{
    return WLAN_DISPATCH(key_of_rank)(keys, rank);
}

} // namespace gr::wlan::kernels
#endif
