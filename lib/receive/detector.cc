// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/detector.h"

#include "ofdm/phasors.h"

namespace gr::wlan {

// L-STF has a similarity of 0.44 at an SNR of -1 dB. Noise passes in one window of 10^4.
detector::detector(int bandwidth)
    : d_period(16 * bandwidth / 20), d_threshold(bandwidth == 20 ? 0.25 : 0.21)
{
}

void detector::restart(std::int64_t position)
{
    d_origin = position;
    d_first = d_next = d_summed = 0;
}

void detector::skip_to(std::int64_t position)
{
    const std::int64_t index = (position - d_origin) / d_period;
    if (index > d_next) {
        d_first = d_next = d_summed = index;
    }
}

void detector::add_period(const gr_complex* samples)
{
    period_sums sums{};
    for (int i = 0; i < d_period; ++i) {
        const gr_complexd sample = samples[i];
        sums.sum += sample;
        sums.lagged += times_conj<double>(samples[i + d_period], sample);
        sums.energy += std::norm(sample);
    }
    d_periods[d_summed++ % ring_size] = sums;
    if (const std::int64_t index = d_summed - periods; index >= d_first) {
        d_windows[index % ring_size] = sum_window(index);
    }
}

detector::window_sums detector::sum_window(std::int64_t first) const
{
    const auto period = [&](int i) { return d_periods[(first + i) % ring_size]; };
    period_sums shared{};
    for (int i = 1; i < periods - 1; ++i) {
        shared.sum += period(i).sum;
        shared.lagged += period(i).lagged;
        shared.energy += period(i).energy;
    }
    const period_sums head = period(0);
    const period_sums tail = period(periods - 1);
    const gr_complexd early = shared.sum + head.sum;
    const gr_complexd late = shared.sum + tail.sum;
    const double share = 1.0 / ((periods - 1) * d_period);
    const double with_mean = shared.energy + (head.energy + tail.energy) / 2;

    window_sums sums{};
    sums.correlation = shared.lagged + head.lagged - times_conj(late, early) * share;
    sums.mean = (early + late) * (share / 2);
    sums.energy = with_mean - (std::norm(early) + std::norm(late)) * (share / 2);
    // Of pure DC, only rounding errors are left.
    const bool has_signal = sums.energy > 1e-10 * with_mean;
    const double least = d_threshold * sums.energy;
    const double score = std::norm(sums.correlation);
    if (has_signal && score > least * least) {
        sums.score = score;
        sums.similarity = std::sqrt(score) / sums.energy;
    }
    return sums;
}

bool detector::is_peak(std::int64_t index) const
{
    const double score = window(index).score;
    if (score == 0) {
        return false;
    }
    // The window before may score higher only because it holds the end of a strong
    // packet.
    if (index > d_first && window(index - 1).score >= score &&
        window(index - 1).similarity >= window(index).similarity) {
        return false;
    }
    for (int ahead = 1; ahead <= 3; ++ahead) {
        if (window(index + ahead).score > score) {
            return false;
        }
    }
    // A steady carrier repeats too, but it goes on doing so where L-LTF would be.
    const gr_complexd drop =
        window(index).correlation - window(index + periods).correlation;
    return std::norm(drop) > 0.25 * score;
}

std::optional<detection> detector::find(const sample_store& samples)
{
    while (position() + look_ahead() <= samples.end()) {
        while (d_summed < d_next + 2 * periods) {
            add_period(samples.at(d_origin + d_summed * d_period));
        }
        const std::int64_t start = position();
        const window_sums& sums = window(d_next);
        if (is_peak(d_next++)) {
            return detection{ start,
                              std::arg(sums.correlation) / d_period,
                              sums.similarity,
                              sums.energy / ((periods - 1) * d_period),
                              sums.mean };
        }
    }
    return std::nullopt;
}

} // namespace gr::wlan
