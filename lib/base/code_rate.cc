// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/base/code_rate.h>

#include "base/checks.h"

#include <charconv>

namespace gr::wlan {

code_rate code_rate::parse(const std::string& text)
{
    code_rate rate{ 0, 0 };
    const char* end = text.data() + text.size();
    const char* slash = std::from_chars(text.data(), end, rate.numerator).ptr;
    if (slash == end || *slash != '/' ||
        std::from_chars(slash + 1, end, rate.denominator).ptr != end ||
        rate.numerator < 1 || rate.denominator <= rate.numerator) {
        refuse("code rate is \"", text, "\", but must be a fraction such as \"3/4\"");
    }
    return rate;
}

std::string code_rate::to_string() const
{
    return std::to_string(numerator) + "/" + std::to_string(denominator);
}

} // namespace gr::wlan
