// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include <cstdlib>
#include <fstream>
#include <iostream>

// One program for all targets. WLAN_FUZZ_TARGET names the one to run; without it, the
// names are listed. WLAN_FUZZ_SEEDS names a folder to write its seeds to.

namespace {

using gr::wlan::test::fuzz_target;
using gr::wlan::test::fuzz_targets;

const fuzz_target* chosen = nullptr;

void write_seeds(const std::string& folder)
{
    int number = 0;
    for (const auto& seed : chosen->seeds()) {
        std::ofstream(folder + "/seed-" + std::to_string(number++), std::ios::binary)
            .write(reinterpret_cast<const char*>(seed.data()), seed.size());
    }
}

} // namespace

extern "C" [[gnu::visibility("default")]] int LLVMFuzzerInitialize(int*, char***)
{
    const char* name = std::getenv("WLAN_FUZZ_TARGET");
    for (const fuzz_target* target : fuzz_targets) {
        if (name == nullptr) {
            std::cout << target->name << std::endl;
        } else if (std::strcmp(name, target->name) == 0) {
            chosen = target;
        }
    }
    if (chosen == nullptr) {
        std::exit(name == nullptr ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    if (const char* folder = std::getenv("WLAN_FUZZ_SEEDS")) {
        write_seeds(folder);
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    chosen->run(gr::wlan::test::fuzz_input({ data, size }));
    if (::testing::Test::HasFailure()) {
        std::cout.flush();
        std::abort();
    }
    return 0;
}
