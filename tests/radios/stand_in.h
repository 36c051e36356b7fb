// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <stdexcept>

/*! \file
 * What the stand-in radios share. Each keeps its files in the folder that
 * WLAN_STAND_IN names; stand_ins.py reads them.
 */

namespace gr::wlan::test {

inline std::filesystem::path stand_in_file(const std::string& name)
{
    const char* folder = std::getenv("WLAN_STAND_IN");
    if (folder == nullptr) {
        throw std::runtime_error("WLAN_STAND_IN names no folder");
    }
    return std::filesystem::path(folder) / name;
}

//! Adds a line to settings.txt, where the last line for a name counts.
template <typename Value>
void note_setting(const std::string& name, const Value& value)
{
    std::ofstream(stand_in_file("settings.txt"), std::ios::app)
        << name << ' ' << std::setprecision(15) << value << '\n';
}

} // namespace gr::wlan::test
