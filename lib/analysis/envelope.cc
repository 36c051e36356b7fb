// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/envelope.h"

#include "ofdm/dft.h"
#include "ofdm/tone_row.h"

#include <gnuradio/fft/window.h>

namespace gr::wlan {
namespace {

//! The PAPR, and the histogram for the CCDF in steps of 0.1 dB above the mean \p power.
void count_levels(span<const gr_complex> samples, double power, packet_sums& sums)
{
    std::vector<std::int64_t>& histogram = sums.traces.histogram;
    for (const gr_complex sample : samples) {
        if (const double ratio = std::norm(sample) / power; ratio >= 1) {
            const auto bin =
                static_cast<std::size_t>(100 * std::log10(static_cast<float>(ratio)));
            histogram.resize(std::max(histogram.size(), bin + 1));
            ++histogram[bin];
            sums.figures.papr = std::max(sums.figures.papr, ratio);
        }
    }
    sums.traces.n_counted += static_cast<std::int64_t>(samples.size());
}

//! Welch's method. The noise bandwidth of a Hann window is 1.5 over its length.
mean_trace density_of(span<const gr_complex> samples, double rate_over_resolution)
{
    const int length =
        std::max(8, static_cast<int>(std::lround(1.5 * rate_over_resolution)));
    const int spare = static_cast<int>(samples.size()) - length;
    if (spare < 0) {
        return {};
    }
    int size = 1;
    while (size < length) {
        size *= 2;
    }
    const std::vector<float> window = fft::window::hann(length);
    const dft forward = dft::forward(size);
    tone_row segment(size);
    tone_row bins(size);
    mean_trace density(size);
    const int n_segments = 2 + 3 * spare / length;
    for (std::int64_t index = 0; index < n_segments; ++index) {
        const gr_complex* first = &samples[index * spare / (n_segments - 1)];
        std::transform(
            window.begin(), window.end(), first, segment.data(), std::multiplies<>());
        forward(segment.data(), bins.data());
        for (int bin = 0; bin < size; ++bin) {
            density[bin ^ size / 2].add(std::norm(bins[bin]));
        }
    }
    return density;
}

} // namespace

void measure_envelope(const packet_cut& cut, double resolution, packet_sums& sums)
{
    sums.figures.n_samples = cut.length;
    sums.figures.power.resize(cut.n_inputs());
    sums.traces.spectrum.resize(cut.n_inputs());
    for (int input = 0; input < cut.n_inputs(); ++input) {
        const span<const gr_complex> samples(&cut.inputs[input][std::lround(cut.start)],
                                             cut.length);
        const double power = cut.power_of(input);
        if (power >= idle_share) {
            sums.figures.power[input].add(power * cut.power);
            count_levels(samples, power, sums);
            sums.traces.spectrum[input] = density_of(samples, cut.rate / resolution);
        }
    }
}

} // namespace gr::wlan
