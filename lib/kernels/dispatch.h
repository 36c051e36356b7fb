// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <hwy/detect_targets.h>

#include <atomic>

/*! \file
 * Run-time choice between a kernel's plain twin and its Highway variants.
 *
 * A kernel NAME is written in FILE.cc, in namespace kernels::HWY_NAMESPACE and under
 * `#if WLAN_VECTOR_TARGET`. Its twin is kernels::plain::NAME in FILE_plain.cc. The
 * entry point calls `WLAN_DISPATCH(NAME)(arguments)`.
 */

namespace gr::wlan::kernels {

enum class path { plain, neon, sse4, avx2, avx512 };

std::atomic<path>& active_path();

//! The variant for the active path. Those of other architectures are null.
template <typename Function>
Function* select(Function* plain,
                 decltype(plain) neon,
                 decltype(plain) sse4,
                 decltype(plain) avx2,
                 decltype(plain) avx512)
{
    Function* const variants[] = { plain, neon, sse4, avx2, avx512 };
    return variants[static_cast<int>(active_path().load(std::memory_order_relaxed))];
}

} // namespace gr::wlan::kernels

// No kernel uses AES. Newer versions of Highway have a NEON target that leaves it out.
#if HWY_TARGETS & HWY_NEON_WITHOUT_AES
#define WLAN_NEON HWY_NEON_WITHOUT_AES
#define WLAN_CHOOSE_NEON HWY_CHOOSE_NEON_WITHOUT_AES
#else
#define WLAN_NEON HWY_NEON
#define WLAN_CHOOSE_NEON HWY_CHOOSE_NEON
#endif

//! Whether Highway's current pass is for an instruction set that we dispatch to.
#define WLAN_VECTOR_TARGET (HWY_TARGET & (WLAN_NEON | HWY_SSE4 | HWY_AVX2 | HWY_AVX3))

#define WLAN_DISPATCH(NAME)                             \
    ::gr::wlan::kernels::select(&plain::NAME,           \
                                WLAN_CHOOSE_NEON(NAME), \
                                HWY_CHOOSE_SSE4(NAME),  \
                                HWY_CHOOSE_AVX2(NAME),  \
                                HWY_CHOOSE_AVX3(NAME))
