// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/polyphase.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/polyphase.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/complex_lanes.h" // After foreach_target.h

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void polyphase(const polyphase_job& given,
               std::int64_t first,
               std::complex<float>* out,
               std::size_t count)
{
    const hn::CappedTag<float, polyphase_job::tap_multiple> d;
    constexpr int width = hn::MaxLanes(d);
    const polyphase_job job = given; // So that the stores cannot alias it.
    for (std::size_t i = 0; i < count; ++i) {
        const auto at = job.place_of(first + static_cast<std::int64_t>(i));
        auto real = hn::Zero(d);
        auto imag = hn::Zero(d);
        for (int tap = 0; tap < job.n_taps; tap += width) {
            const auto taps = hn::LoadU(d, at.taps + tap);
            real = hn::MulAdd(taps, hn::LoadU(d, job.real + at.first + tap), real);
            imag = hn::MulAdd(taps, hn::LoadU(d, job.imag + at.first + tap), imag);
        }
        const auto pairs = hn::Add(hn::InterleaveLower(d, real, imag),
                                   hn::InterleaveUpper(d, real, imag));
        store_complex_sum(d, pairs, reinterpret_cast<float*>(out + i));
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void polyphase(const polyphase_job& job,
               std::int64_t first,
               std::complex<float>* out,
               std::size_t count)
{
    WLAN_DISPATCH(polyphase)(job, first, out, count);
}

} // namespace gr::wlan::kernels
#endif
