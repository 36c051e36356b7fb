// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/aggregation.h>

#include "base/thread_cache.h"

#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/formats/signal_fields.h>

#include <stdexcept>

namespace gr::wlan {
namespace {

bool fits_one_packet(std::size_t length, const phy_mode& mode)
{
    try {
        ppdu_timing::from_mode(static_cast<std::int64_t>(length), mode);
        return true;
    } catch (const std::invalid_argument&) {
        return false;
    }
}

ampdu_limits find_limits(phy_mode mode)
{
    mode.eof_padding = 0;
    mode.aggregation = true;
    mode.validate();
    ampdu_limits limits = describe(mode.format).ampdu;
    std::size_t too_long = limits.max_size + 1;
    for (limits.max_size = 0; too_long - limits.max_size > 1;) {
        const std::size_t middle = (limits.max_size + too_long) / 2;
        (fits_one_packet(middle, mode) ? limits.max_size : too_long) = middle;
    }
    return limits;
}

} // namespace

ampdu_limits ampdu_limits_of(const phy_mode& mode)
{
    return with_cached(
        mode,
        [&] { return find_limits(mode); },
        [](ampdu_limits limits) { return limits; });
}

} // namespace gr::wlan
