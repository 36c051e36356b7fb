// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/clamp.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/clamp.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t
scale_and_clamp(const float* in, float gain, float limit, float* out, std::size_t count)
{
    const hn::ScalableTag<float> d;
    constexpr std::size_t width = hn::MaxLanes(d);
    const auto gains = hn::Set(d, gain);
    const auto high = hn::Set(d, limit);
    const auto low = hn::Neg(high);
    std::size_t limited = 0;
    std::size_t i = 0;
    for (; i + width <= count; i += width) {
        const auto values = hn::Mul(hn::LoadU(d, in + i), gains);
        limited += hn::CountTrue(d, hn::Gt(hn::Abs(values), high));
        hn::StoreU(hn::Min(hn::Max(values, low), high), d, out + i);
    }
    return limited + plain::scale_and_clamp(in + i, gain, limit, out + i, count - i);
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

std::size_t
scale_and_clamp(const float* in, float gain, float limit, float* out, std::size_t count)
{
    return WLAN_DISPATCH(scale_and_clamp)(in, gain, limit, out, count);
}

} // namespace gr::wlan::kernels
#endif
