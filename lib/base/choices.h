// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/checks.h"

#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

namespace gr::wlan {

//! The value that \p text names. Refuses any other text, and lists the choices.
template <typename Value>
Value parse_choice(const char* setting,
                   const std::string& text,
                   std::initializer_list<std::pair<const char*, Value>> choices)
{
    for (const auto& [name, value] : choices) {
        if (text == name) {
            return value;
        }
    }
    std::vector<std::string> names;
    for (const auto& choice : choices) {
        names.push_back('"' + std::string(choice.first) + '"');
    }
    refuse(setting, " is \"", text, "\", but must be ", alternatives(names));
}

} // namespace gr::wlan
