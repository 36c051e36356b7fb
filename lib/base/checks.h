// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/base/code_rate.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>
#include <sstream>
#include <stdexcept>

/*! \file
 * Refusing bad arguments, with messages that name the value and what is allowed.
 */

namespace gr::wlan {

//! Throws std::invalid_argument with the \p parts printed one after another.
template <typename... Parts>
[[noreturn]] __attribute__((noinline, cold)) void refuse(const Parts&... parts)
{
    std::ostringstream message;
    (message << ... << parts);
    throw std::invalid_argument(message.str());
}

inline void
check_range(const char* name, std::int64_t value, std::int64_t low, std::int64_t high)
{
    if (value < low || value > high) {
        refuse(name, " is ", value, ", but must be ", low, " to ", high);
    }
}

inline void
check_size(const char* what, std::size_t size, std::size_t wanted, const char* unit)
{
    if (size != wanted) {
        refuse(what, " has ", size, " ", unit, ", but must have ", wanted);
    }
}

//! "a, b or c"
template <typename Values>
std::string alternatives(const Values& values)
{
    std::ostringstream text;
    for (std::size_t i = 0; i < std::size(values); ++i) {
        text << (i == 0 ? "" : i + 1 < std::size(values) ? ", " : " or ") << values[i];
    }
    return text.str();
}

//! The position of \p rate among the \p allowed.
int rate_index(code_rate rate, span<const code_rate> allowed);

//! Refuses unpacked bits that are not all 0 or 1, naming the first.
void check_bits(span<const std::uint8_t> bits);

} // namespace gr::wlan
