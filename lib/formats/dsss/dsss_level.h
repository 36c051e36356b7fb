// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/filters.h"

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/formats/received_packet.h>

#include <array>
#include <cmath>

namespace gr::wlan::dsss {

//! Takes out an antenna's DC and brings it to a mean |I| and |Q| of 1. Nothing is
//! squared, so any level will do.
struct antenna_level {
    gr_complex dc;
    float gain = 0;

    //! \p count is a multiple of 16.
    static antenna_level of(const gr_complex* samples, int count)
    {
        const kernels::sample_spread spread = kernels::measure_spread(samples, count);
        const float gain = 1 / spread.deviation;
        return std::isnormal(gain) ? antenna_level{ spread.mean, gain } : antenna_level();
    }

    //! An I or Q that comes to \p limit or more counts as 0.
    void apply(const gr_complex* in, int count, float limit, gr_complex* out) const
    {
        kernels::scale_within(in, { dc, gain, limit }, out, count);
    }
};

using antenna_levels = std::array<antenna_level, max_antennas>;

//! The limit where a level is only a first guess, and where it is the packet's own.
inline constexpr float loose_limit = 1000;
inline constexpr float tight_limit = 24;

} // namespace gr::wlan::dsss
