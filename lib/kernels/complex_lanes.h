// SPDX-License-Identifier: GPL-3.0-or-later

// Vectors of complex numbers, with I in the even lanes and Q in the odd ones. This is
// read once for each of Highway's targets.
#if defined(WLAN_COMPLEX_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WLAN_COMPLEX_LANES_H
#undef WLAN_COMPLEX_LANES_H
#else
#define WLAN_COMPLEX_LANES_H
#endif

#include "kernels/dispatch.h"

#include <hwy/highway.h>

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

//! Adds up a vector's complex numbers, by folding it in half until one is left.
template <typename D>
HWY_INLINE void store_complex_sum(D d, hn::Vec<D> pairs, float* out)
{
    if constexpr (hn::MaxLanes(D()) == 2) {
        hn::StoreU(pairs, d, out);
    } else {
        const hn::Half<D> half;
        store_complex_sum(
            half, hn::Add(hn::LowerHalf(half, pairs), hn::UpperHalf(half, pairs)), out);
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
