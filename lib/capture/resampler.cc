// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/capture/resampler.h>

#include "base/checks.h"
#include "kernels/polyphase.h"

#include <gnuradio/fft/window.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::wlan {
namespace {

//! An output's time is rounded to this part of its period, an error below -60 dB.
constexpr double time_steps = 2048;
constexpr int taps_in_a_vector_loop = kernels::polyphase_job::tap_multiple;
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

/*!
 * At 20 MHz the passband ends at 0.457 of the rate and the stopband starts at 0.543,
 * which takes 38 samples of the lower rate. The outer tones of HE and EHT at 20 MHz, out
 * to 0.477, lie on the slope. Wider channels have no more hertz free at their edges, so
 * the filter grows with the width. 60 GHz has a single carrier, and keeps the short one.
 */
resampler::lowpass channel_filter(double rate_in, double rate_out, double offset)
{
    check_rates(rate_in, rate_out, offset);
    const double widths = rate_out > 320e6 ? 1 : std::max(1.0, rate_out / 20e6);
    return { std::min(rate_in, rate_out), 38 * widths, 5.1 };
}

} // namespace

struct resampler::filter_bank {
    //! \p period is that of the filter's rate, in input samples.
    filter_bank(double period, double periods, double beta)
        : design{ period, periods, beta }
    {
        const double loops = std::ceil(periods * period / taps_in_a_vector_loop);
        n_taps = taps_in_a_vector_loop * static_cast<int>(loops);
        n_phases = static_cast<int>(std::ceil(time_steps / period));
        const int length = n_taps * n_phases;
        const std::vector<float> window = fft::window::kaiser(length + 1, beta);
        for (int phase = 0; phase <= n_phases; ++phase) {
            for (int tap = 0; tap < n_taps; ++tap) {
                const int index = (tap + 1) * n_phases - phase;
                const double x = M_PI * (index - 0.5 * length) / n_phases / period;
                taps.push_back(window[index] * (x == 0 ? 1 : std::sin(x) / x) / period);
            }
        }
    }

    std::array<double, 3> design;
    int n_taps;
    int n_phases;
    //! [phase][tap], for delays from 0 to a whole sample.
    volk::vector<float> taps;
};

resampler::resampler(double rate_in, double rate_out, double offset)
    : resampler(rate_in, rate_out, channel_filter(rate_in, rate_out, offset), offset)
{
}

resampler::resampler(double rate_in,
                     double rate_out,
                     const lowpass& filter,
                     double offset)
    : d_step(rate_in / rate_out), d_turn(-offset / rate_in)
{
    const double period = rate_in / filter.rate;
    if (!(d_step > 0 && d_step <= max_step && period >= 1 && period <= max_step &&
          filter.length * period >= d_step && filter.length <= 1024)) {
        refuse("no filter of ",
               filter.length,
               " periods at ",
               filter.rate / 1e6,
               " MS/s resamples from ",
               rate_in / 1e6,
               " to ",
               rate_out / 1e6,
               " MS/s");
    }
    for (std::size_t i = 0; i < n_phasors && d_turn != 0; ++i) {
        d_phasors.push_back(phasor_of(d_turn * i));
    }
    if (d_step != 1) {
        // A filter takes far longer to design than a packet to resample, so each thread
        // keeps its last two: one for each direction.
        thread_local std::shared_ptr<const filter_bank> kept[2];
        const std::array design{ period, filter.length, filter.beta };
        if (!kept[0] || kept[0]->design != design) {
            std::swap(kept[0], kept[1]);
        }
        if (!kept[0] || kept[0]->design != design) {
            kept[0] = std::make_shared<filter_bank>(period, filter.length, filter.beta);
        }
        d_filter = kept[0];
    }
    restart();
}

void resampler::restart()
{
    d_real.assign(d_filter ? d_filter->n_taps / 2 - 1 : 0, 0);
    d_imag = d_real;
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

void resampler::hold(span<const std::complex<float>> samples)
{
    const std::size_t size = d_real.size();
    d_real.resize(size + samples.size());
    d_imag.resize(size + samples.size());
    volk_32fc_deinterleave_32f_x2(
        d_real.data() + size, d_imag.data() + size, samples.data(), samples.size());
}

std::vector<std::complex<float>> resampler::filter_held()
{
    // An output at input time t needs n_taps samples, from floor(t) - n_taps / 2 + 1 on.
    const int n_taps = d_filter->n_taps;
    const auto n_held = static_cast<std::int64_t>(d_real.size());
    const kernels::polyphase_job job{ d_filter->taps.data(),
                                      n_taps,
                                      d_filter->n_phases,
                                      d_real.data(),
                                      d_imag.data(),
                                      d_step,
                                      d_taken - n_held + n_taps / 2 - 1 };
    const std::int64_t horizon = d_taken - n_taps / 2;
    auto end = std::max(
        d_given, static_cast<std::int64_t>(static_cast<double>(horizon) / d_step) - 1);
    while (job.place_of(end).first + n_taps <= n_held) {
        ++end;
    }
    std::vector<std::complex<float>> output(end - d_given);
    kernels::polyphase(job, d_given, output.data(), output.size());
    d_given = end;
    const std::int64_t used = job.place_of(end).first;
    d_real.erase(d_real.begin(), d_real.begin() + used);
    d_imag.erase(d_imag.begin(), d_imag.begin() + used);
    return output;
}

std::vector<std::complex<float>>
resampler::process(span<const std::complex<float>> samples)
{
    std::vector<std::complex<float>> shifted;
    if (d_turn != 0 || !d_filter) {
        shifted.assign(samples.begin(), samples.end());
        samples = shifted;
    }
    if (d_turn != 0) {
        shift(shifted);
    }
    d_taken += static_cast<std::int64_t>(samples.size());
    if (!d_filter) {
        return shifted;
    }
    hold(samples);
    return filter_held();
}

std::vector<std::complex<float>> resampler::flush()
{
    const std::size_t zeros = d_filter ? d_filter->n_taps / 2 : 0;
    auto output = process(std::vector<std::complex<float>>(zeros));
    restart();
    return output;
}

} // namespace gr::wlan
