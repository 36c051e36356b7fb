// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/dsss_pulse.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::dsss {
namespace {

double normalised_sinc(double x) { return x == 0 ? 1 : std::sin(M_PI * x) / (M_PI * x); }

double raised_cosine(double time, double roll_off)
{
    // This form of cos(pi x) / (1 - 4 x^2) has no pole.
    const double x = roll_off * time;
    const double taper = M_PI / 4 * (normalised_sinc(x + 0.5) + normalised_sinc(x - 0.5));
    return std::abs(time) < pulse_filter::after ? normalised_sinc(time) * taper : 0;
}

std::uint64_t in_fixed_point(double time)
{
    constexpr auto one = std::uint64_t{ 1 } << kernels::interpolation::fraction_bits;
    return static_cast<std::int64_t>(time * one);
}

} // namespace

double chip_pulse(double time)
{
    constexpr double roll_off = 0.35;
    return raised_cosine(time, roll_off) / std::sqrt(1 - roll_off / 4);
}

pulse_filter::pulse_filter(double (*pulse)(double), int n_phases) : d_taps(n_phases + 1)
{
    for (int phase = 0; phase <= n_phases; ++phase) {
        for (int tap = -before; tap <= after; ++tap) {
            const double time = static_cast<double>(phase) / n_phases - tap;
            std::fill_n(&d_taps[phase].twice[2 * (tap + before)], 2, pulse(time));
        }
    }
}

void pulse_filter::read(const gr_complex* in,
                        double time,
                        double step,
                        gr_complex* out,
                        std::size_t count) const
{
    kernels::interpolate(in,
                         { d_taps[0].twice.data(),
                           d_taps.size() - 1,
                           in_fixed_point(time - before),
                           in_fixed_point(step) },
                         out,
                         count);
}

const pulse_filter& shaping_filter()
{
    // At those rates every sample lies a whole number of 80ths from a chip's centre.
    static const pulse_filter filter(chip_pulse, 80);
    return filter;
}

const pulse_filter& interpolating_filter()
{
    // Flat to 8 MHz.
    static const pulse_filter filter([](double time) { return raised_cosine(time, 0.2); },
                                     128);
    return filter;
}

} // namespace gr::wlan::dsss
