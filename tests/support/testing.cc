// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

namespace gr::wlan::test {

void on_every_path(const std::function<void()>& check)
{
    const std::string before = vector_path();
    for (const std::string& path : vector_paths()) {
        SCOPED_TRACE("vector path " + path);
        set_vector_path(path);
        check();
    }
    set_vector_path(before);
}

octets random_octets(std::mt19937& random, std::size_t count)
{
    octets all(count);
    for (auto& octet : all) {
        octet = static_cast<std::uint8_t>(random());
    }
    return all;
}

octets random_bits(std::mt19937& random, std::size_t count)
{
    octets all = random_octets(random, count);
    for (auto& bit : all) {
        bit &= 1;
    }
    return all;
}

std::vector<phy_mode> ht_modes(fec_coding coding)
{
    std::vector<phy_mode> modes;
    for (int mcs = 0; mcs < 32; ++mcs) {
        const int n_ss = mcs / 8 + 1;
        for (int stbc = 0; stbc <= std::min(n_ss, 4 - n_ss); ++stbc) {
            for (const int bandwidth : { 20, 40 }) {
                modes.push_back({ ppdu_format::ht, mcs, bandwidth, coding, stbc });
            }
        }
    }
    return modes;
}

std::string label(const phy_mode& mode)
{
    return to_string(mode.format) + " mcs " + std::to_string(mode.mcs) + ", " +
           std::to_string(mode.bandwidth) + " MHz, " + to_string(mode.coding) +
           ", stbc " + std::to_string(mode.stbc) + (mode.short_gi ? ", short GI" : "");
}

::testing::AssertionResult refuses(const std::function<void()>& work,
                                   const std::string& words)
{
    try {
        work();
    } catch (const std::invalid_argument& error) {
        if (std::string(error.what()).find(words) != std::string::npos) {
            return ::testing::AssertionSuccess();
        }
        return ::testing::AssertionFailure() << "the message was: " << error.what();
    }
    return ::testing::AssertionFailure() << "nothing was refused";
}

} // namespace gr::wlan::test
