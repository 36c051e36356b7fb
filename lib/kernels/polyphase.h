// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>

namespace gr::wlan::kernels {

//! A polyphase filter, and the samples that it reads.
struct polyphase_job {
    static constexpr int tap_multiple = 16;

    const float* taps; //!< [phase][tap], for delays from 0 to a whole sample, inclusive.
    int n_taps;
    int n_phases;
    const float* real;
    const float* imag;
    double step;         //!< Output n lies at the input time n * step.
    std::int64_t origin; //!< An output at this time reads from the first sample on.

    struct place {
        std::int64_t first; //!< Of the samples that the output reads.
        const float* taps;
    };

    place place_of(std::int64_t output) const
    {
        const double time = static_cast<double>(output) * step;
        const auto whole = static_cast<std::int64_t>(time);
        const double part = time - static_cast<double>(whole);
        const int phase = (static_cast<int>(2 * part * n_phases) + 1) >> 1;
        return { whole - origin, taps + phase * n_taps };
    }
};

//! Writes \p count outputs, from number \p first on. The paths differ in their rounding.
void polyphase(const polyphase_job& job,
               std::int64_t first,
               std::complex<float>* out,
               std::size_t count);

namespace plain {
decltype(kernels::polyphase) polyphase;
} // namespace plain

} // namespace gr::wlan::kernels
