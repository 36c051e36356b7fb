// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/chip_reader.h"

#include "analysis/small_matrix.h"
#include "base/shared_table.h"

#include <gnuradio/fft/window.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <numeric>

namespace gr::wlan {

chip_reader::chip_reader(
    const packet_cut& cut, int input, const chip_plan& plan, double rate, double cfo)
    : d_samples(cut.inputs[input]),
      d_step(cut.rate / rate),
      d_origin(cut.start + plan.first_chip * d_step)
{
    for (int i = 0; i < cut.size(); ++i) {
        d_samples[i] = times(d_samples[i], phasor(-2 * M_PI * cfo / cut.rate * i));
    }
    // One sample a chip is taken to be filtered already.
    const int oversample = static_cast<int>(std::lround(d_step));
    const auto pulse = oversample > 1 ? plan.matched_pulse : nullptr;
    const int n_taps = d_n_taps = pulse != nullptr ? 24 * oversample : 32;
    d_taps =
        shared_table(std::pair(reinterpret_cast<std::uintptr_t>(pulse), n_taps), [&] {
            const std::vector<float> window =
                fft::window::kaiser(n_taps * n_phases + 1, 7);
            volk::vector<float> taps;
            for (int phase = 0; phase < n_phases; ++phase) {
                for (int tap = 0; tap < n_taps; ++tap) {
                    const int index = (tap + 1) * n_phases - phase;
                    const double t = static_cast<double>(index) / n_phases - 0.5 * n_taps;
                    const double sinc = t == 0 ? 1 : std::sin(M_PI * t) / (M_PI * t);
                    taps.push_back(static_cast<float>(
                        pulse != nullptr ? pulse(t / oversample) / oversample
                                         : sinc * window[index]));
                }
            }
            return taps;
        });
}

std::vector<gr_complex>
chip_reader::unequalized(int first, int count, double delay, double drift) const
{
    std::vector<gr_complex> chips(count);
    for (int i = 0; i < count; ++i) {
        const double time = d_origin + d_step * (delay + (first + i) * (1 + drift));
        const std::int64_t place = std::llround(time * n_phases);
        const std::int64_t oldest = place / n_phases - d_n_taps / 2 + 1;
        if (oldest >= 0 &&
            oldest + d_n_taps <= static_cast<std::int64_t>(d_samples.size())) {
            volk_32fc_32f_dot_prod_32fc(&chips[i],
                                        &d_samples[oldest],
                                        &d_taps[place % n_phases * d_n_taps],
                                        d_n_taps);
        }
    }
    return chips;
}

std::vector<gr_complex>
chip_reader::read(int first, int count, double delay, double drift) const
{
    const int reach = static_cast<int>(d_equalizer.size()) / 2;
    const std::vector<gr_complex> raw =
        unequalized(first - reach, count + 2 * reach, delay, drift);
    std::vector<gr_complex> chips(count);
    for (std::size_t tap = 0; tap < d_equalizer.size(); ++tap) {
        for (int i = 0; i < count; ++i) {
            chips[i] += times(raw[i + tap], d_equalizer[tap]);
        }
    }
    return chips;
}

void chip_reader::train(int first,
                        span<const gr_complex> sent,
                        const std::vector<std::vector<gr_complex>>& faults,
                        int reach,
                        double delay,
                        double drift)
{
    const int count = static_cast<int>(sent.size());
    const std::vector<gr_complex> raw =
        unequalized(first - reach, count + 2 * reach, delay, drift);
    d_equalizer.resize(2 * reach + 1);
    std::vector<const gr_complex*> terms(d_equalizer.size());
    std::iota(terms.begin(), terms.end(), raw.data());
    for (const std::vector<gr_complex>& fault : faults) {
        terms.push_back(fault.data());
    }
    const std::vector<gr_complex> weights = least_squares(terms, sent);
    std::copy_n(weights.begin(), d_equalizer.size(), d_equalizer.begin());
}

gr_complex chip_reader::gain() const
{
    return std::accumulate(d_equalizer.begin(), d_equalizer.end(), gr_complex());
}

} // namespace gr::wlan
