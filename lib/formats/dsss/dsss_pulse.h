// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/filters.h"

#include <gnuradio/gr_complex.h>

#include <array>
#include <vector>

namespace gr::wlan::dsss {

/*!
 * The transmitter's pulse, \p time chips from its centre. The standard leaves it open.
 * This raised cosine ends at 7.4 MHz, so nothing aliases at 20 MS/s, and it needs no
 * matched filter. Random chips give it a power of 1.
 */
double chip_pulse(double time);

//! Reads a signal between its samples, as the sum of one pulse for each sample.
class pulse_filter
{
public:
    //! An output reads the samples from `before` ahead of its time to `after` behind it.
    static constexpr int before = kernels::interpolation::n_taps / 2 - 1;
    static constexpr int after = kernels::interpolation::n_taps / 2;

    //! Times are rounded to 1 / \p n_phases of a sample.
    pulse_filter(double (*pulse)(double), int n_phases);

    //! Writes the signal at `time + i * step` samples from \p in. \p time is at least
    //! `before`.
    void read(const gr_complex* in,
              double time,
              double step,
              gr_complex* out,
              std::size_t count) const;

private:
    struct alignas(64) phase_taps {
        std::array<float, 2 * kernels::interpolation::n_taps> twice;
    };
    std::vector<phase_taps> d_taps;
};

//! From chips to samples at 20, 40 or 80 MS/s.
const pulse_filter& shaping_filter();

//! From samples to any time between them.
const pulse_filter& interpolating_filter();

} // namespace gr::wlan::dsss
