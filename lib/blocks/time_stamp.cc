// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/time_stamp.h"

#include <cmath>

namespace gr::wlan {
namespace {

std::optional<time_stamp> time_from_parts(const pmt::pmt_t& seconds,
                                          const pmt::pmt_t& fraction)
{
    const bool is_whole = pmt::is_uint64(seconds) ||
                          (pmt::is_integer(seconds) && pmt::to_long(seconds) >= 0);
    if (!is_whole || !(pmt::is_real(fraction) || pmt::is_integer(fraction))) {
        return std::nullopt;
    }
    return time_stamp{ pmt::to_uint64(seconds), pmt::to_double(fraction) };
}

} // namespace

std::optional<time_stamp> time_stamp::from_tuple(const pmt::pmt_t& value)
{
    if (!pmt::is_tuple(value) || pmt::length(value) < 2) {
        return std::nullopt;
    }
    return time_from_parts(pmt::tuple_ref(value, 0), pmt::tuple_ref(value, 1));
}

std::optional<time_stamp> time_stamp::from_any(const pmt::pmt_t& value)
{
    if (pmt::is_tuple(value)) {
        return pmt::length(value) == 2 ? from_tuple(value) : std::nullopt;
    }
    if (pmt::is_pair(value)) {
        return time_from_parts(pmt::car(value), pmt::cdr(value));
    }
    if (pmt::is_real(value) && pmt::to_double(value) >= 0 &&
        pmt::to_double(value) < 1e18) {
        double whole = 0;
        const double part = std::modf(pmt::to_double(value), &whole);
        return time_stamp{ static_cast<std::uint64_t>(whole), part };
    }
    return time_from_parts(value, pmt::from_double(0));
}

pmt::pmt_t time_stamp::to_tuple() const
{
    return pmt::make_tuple(pmt::from_uint64(seconds), pmt::from_double(fraction));
}

} // namespace gr::wlan
