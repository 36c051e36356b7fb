// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/dispatch.h"

#include <gnuradio/wlan/vector_path.h>
#include <hwy/targets.h>

#include <cstdint>
#include <cstdlib>
#include <stdexcept>

namespace gr::wlan {
namespace {

using kernels::path;

const char* name_of(path choice)
{
    constexpr const char* names[] = { "plain", "neon", "sse4", "avx2", "avx512" };
    return names[static_cast<int>(choice)];
}

std::vector<path> runnable_paths()
{
    // Every 64-bit Arm has NEON. Highway may also ask for AES, which no kernel here uses
    // and which a Raspberry Pi 4 lacks.
    const std::int64_t always = HWY_ARCH_ARM_A64 ? WLAN_NEON : 0;
    const std::int64_t targets = (hwy::SupportedTargets() | always) & HWY_TARGETS;
    const std::pair<std::int64_t, path> best_first[] = { { HWY_AVX3, path::avx512 },
                                                         { HWY_AVX2, path::avx2 },
                                                         { HWY_SSE4, path::sse4 },
                                                         { WLAN_NEON, path::neon } };
    std::vector<path> paths;
    for (const auto& [target, choice] : best_first) {
        if ((targets & target) != 0) {
            paths.push_back(choice);
        }
    }
    paths.push_back(path::plain);
    return paths;
}

} // namespace

std::atomic<path>& kernels::active_path()
{
    static std::atomic<path> active{ std::getenv("VOLK_GENERIC") != nullptr
                                         ? path::plain
                                         : runnable_paths().front() };
    return active;
}

std::string vector_path() { return name_of(kernels::active_path()); }

std::vector<std::string> vector_paths()
{
    std::vector<std::string> names;
    for (const path choice : runnable_paths()) {
        names.emplace_back(name_of(choice));
    }
    return names;
}

void set_vector_path(const std::string& name)
{
    std::string allowed;
    for (const path choice : runnable_paths()) {
        if (name == name_of(choice)) {
            kernels::active_path() = choice;
            return;
        }
        allowed += std::string(allowed.empty() ? "" : ", ") + name_of(choice);
    }
    throw std::invalid_argument("vector path \"" + name +
                                "\" is not one that this CPU runs: " + allowed);
}

} // namespace gr::wlan
