// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/capture/resampler.h>

#include "base/checks.h"

#include <gnuradio/fft/window.h>
#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::wlan {
namespace {

// The outermost tones lie at 0.457 of the rate, so nothing may fold over from beyond
// 0.543. That takes this length, in samples of the lower rate, under this window.
constexpr double filter_length = 38;
constexpr double kaiser_beta = 5.1;
//! An output's time is rounded to this part of its period, an error below -60 dB.
constexpr double time_steps = 2048;
constexpr int taps_in_a_vector_loop = 16;
constexpr std::size_t n_phasors = 1024;

std::complex<float> phasor_of(double cycles)
{
    return std::complex<float>(std::polar(1.0, 2 * M_PI * std::fmod(cycles, 1.0)));
}

void check_rates(double rate_in, double rate_out, double offset)
{
    const double step = rate_in / rate_out;
    if (!(rate_out > 0 && step >= resampler::min_step && step <= resampler::max_step)) {
        refuse("the sample rate is ",
               rate_in / 1e6,
               " MS/s, but a channel of ",
               rate_out / 1e6,
               " MHz needs ",
               resampler::min_step * rate_out / 1e6,
               " to ",
               resampler::max_step * rate_out / 1e6);
    }
    if (!(std::abs(offset) <= (rate_in - resampler::min_step * rate_out) / 2)) {
        refuse("a channel of ",
               rate_out / 1e6,
               " MHz at an offset of ",
               offset / 1e6,
               " MHz lies outside a recording of ",
               rate_in / 1e6,
               " MS/s");
    }
}

} // namespace

resampler::resampler(double rate_in, double rate_out, double offset)
    : d_step(rate_in / rate_out), d_turn(-offset / rate_in)
{
    check_rates(rate_in, rate_out, offset);
    for (std::size_t i = 0; i < n_phasors; ++i) {
        d_phasors.push_back(phasor_of(d_turn * i));
    }

    const double period = std::max(d_step, 1.0); // Of the lower rate, in input samples.
    const double loops = std::ceil(filter_length * period / taps_in_a_vector_loop);
    d_n_taps = taps_in_a_vector_loop * static_cast<int>(loops);
    d_n_phases = static_cast<int>(std::ceil(time_steps / period));
    const int length = d_n_taps * d_n_phases;
    const std::vector<float> window = fft::window::kaiser(length + 1, kaiser_beta);
    for (int phase = 0; phase <= d_n_phases; ++phase) {
        for (int tap = 0; tap < d_n_taps; ++tap) {
            const int index = (tap + 1) * d_n_phases - phase;
            const double x = M_PI * (index - 0.5 * length) / d_n_phases / period;
            d_taps.push_back(window[index] * (x == 0 ? 1 : std::sin(x) / x) / period);
        }
    }
    restart();
}

void resampler::restart()
{
    d_held.assign(d_n_taps / 2 - 1, 0);
    d_taken = d_given = 0;
}

void resampler::shift(span<std::complex<float>> samples) const
{
    // Each run starts from its exact phase, so that no error builds up over a long file.
    std::vector<std::complex<float>> first;
    for (std::size_t done = 0; done < samples.size(); done += n_phasors) {
        const auto count = std::min(n_phasors, samples.size() - done);
        first.assign(count, phasor_of(d_turn * static_cast<double>(d_taken + done)));
        volk_32fc_x2_multiply_32fc(&samples[done], &samples[done], first.data(), count);
        volk_32fc_x2_multiply_32fc(&samples[done], &samples[done], &d_phasors[0], count);
    }
}

std::vector<std::complex<float>> resampler::filter_held()
{
    // An output at input time t needs d_n_taps samples, from floor(t) - n / 2 + 1 on.
    const auto n_held = static_cast<std::int64_t>(d_held.size());
    const std::int64_t origin = d_taken - n_held + d_n_taps / 2 - 1;
    std::vector<std::complex<float>> output;
    output.reserve(static_cast<std::size_t>(n_held / d_step) + 1);
    for (;; ++d_given) {
        const double time = d_given * d_step;
        const auto whole = static_cast<std::int64_t>(time);
        const std::int64_t first = whole - origin;
        if (first + d_n_taps > n_held) {
            d_held.erase(d_held.begin(), d_held.begin() + first);
            return output;
        }
        const int phase = (static_cast<int>(2 * (time - whole) * d_n_phases) + 1) / 2;
        volk_32fc_32f_dot_prod_32fc_u(
            &output.emplace_back(), &d_held[first], &d_taps[phase * d_n_taps], d_n_taps);
    }
}

std::vector<std::complex<float>>
resampler::process(span<const std::complex<float>> samples)
{
    const bool filters = d_step != 1;
    std::vector<std::complex<float>> passed;
    auto& kept = filters ? d_held : passed;
    kept.insert(kept.end(), samples.begin(), samples.end());
    if (d_turn != 0) {
        shift({ kept.data() + kept.size() - samples.size(), samples.size() });
    }
    d_taken += static_cast<std::int64_t>(samples.size());
    if (filters) {
        return filter_held();
    }
    return passed;
}

std::vector<std::complex<float>> resampler::flush()
{
    const std::size_t zeros = d_step == 1 ? 0 : d_n_taps / 2;
    auto output = process(std::vector<std::complex<float>>(zeros));
    restart();
    return output;
}

} // namespace gr::wlan
