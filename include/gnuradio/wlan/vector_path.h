// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>

#include <string>
#include <vector>

namespace gr::wlan {

/*!
 * The instruction set that the kernels use: "avx512", "avx2", "sse4", "neon" or "plain".
 *
 * It starts as the best that the CPU has, or as "plain" if the environment variable
 * VOLK_GENERIC is set. Every path gives the same bits.
 */
WLAN_API std::string vector_path();

//! The paths that this CPU can run, best first. The last is "plain".
WLAN_API std::vector<std::string> vector_paths();

//! Chooses one of vector_paths() for the whole process, for tests and benchmarks.
WLAN_API void set_vector_path(const std::string& name);

} // namespace gr::wlan
