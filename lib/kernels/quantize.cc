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
    const hn::CappedTag<float, 8> d;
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

} // namespace gr::wlan::kernels
#endif
