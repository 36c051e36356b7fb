// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/detector.h"

#include "kernels/estimate.h"
#include "ofdm/phasors.h"

#include <algorithm>

namespace gr::wlan {

// L-STF has a similarity of 0.44 at an SNR of -1 dB. Noise passes in one window of 10^4.
detector::detector(int bandwidth, int antennas)
    : d_period(16 * bandwidth / 20),
      d_threshold(std::pow(0.25, 2) / std::sqrt(bandwidth / 20.0) *
                  (1 + 0.23 * (antennas - 1))),
      d_antennas(antennas)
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

detector::period_sums detector::sum_period(const gr_complex* samples) const
{
    const kernels::lagged_sums sums = kernels::sum_lagged(samples, d_period);
    return { sums.sum, sums.lagged, sums.energy };
}

detector::window_sums detector::sum_window(const antenna_sums& antenna,
                                           std::int64_t first) const
{
    const auto at = [&](int i) { return (first + i) & (ring_size - 1); };
    const period_sums shared = antenna.fours[at(4)] + antenna.fours[at(8)];
    const period_sums& head = antenna.periods[at(0)];
    const period_sums& tail = antenna.periods[at(periods - 1)];
    const gr_complexd early = shared.sum + head.sum;
    const gr_complexd late = shared.sum + tail.sum;
    const double share = 1.0 / ((periods - 1) * d_period);
    const double with_mean = shared.energy + (head.energy + tail.energy) / 2;

    window_sums sums{};
    sums.correlation = shared.lagged + head.lagged - times_conj(late, early) * share;
    sums.mean = (early + late) * (share / 2);
    sums.energy = with_mean - (std::norm(early) + std::norm(late)) * (share / 2);
    // Of pure DC, only rounding errors are left.
    if (sums.energy > 1e-10 * with_mean) {
        sums.score = std::norm(sums.correlation);
        sums.similarity = sums.score / (sums.energy * sums.energy);
    }
    return sums;
}

bool detector::is_peak(const antenna_sums& antenna, std::int64_t index) const
{
    // A window that hardly repeats may still score high, if it holds a strong packet.
    const double least = std::min(d_threshold, antenna.window(index).similarity);
    const auto score = [&](std::int64_t at) {
        return antenna.window(at).similarity >= least ? antenna.window(at).score : 0;
    };
    // The window before may score higher only because it holds the end of such a packet.
    if (index > d_first && score(index - 1) >= score(index) &&
        antenna.window(index - 1).similarity >= antenna.window(index).similarity) {
        return false;
    }
    return std::max({ score(index + 1), score(index + 2), score(index + 3) }) <=
           score(index);
}

std::optional<detection> detector::judge(std::int64_t index) const
{
    double evidence = 0;
    const antenna_sums* best = d_antennas.data();
    for (const antenna_sums& antenna : d_antennas) {
        evidence += antenna.window(index).similarity;
        best = antenna.window(index).similarity > best->window(index).similarity
                   ? &antenna
                   : best;
    }
    // The best antenna alone will not do: in two neighbouring windows it may be a
    // different one, and each may have its peak in the other window.
    const auto has_peak = [&](const antenna_sums& antenna) {
        return 2 * antenna.window(index).similarity >= best->window(index).similarity &&
               is_peak(antenna, index);
    };
    if (!(evidence > d_threshold) ||
        std::none_of(d_antennas.begin(), d_antennas.end(), has_peak)) {
        return std::nullopt;
    }
    detection found{ d_origin + index * d_period };
    const gr_complexd drop =
        best->window(index).correlation - best->window(index + periods).correlation;
    found.steady = std::norm(drop) <= 0.25 * best->window(index).score;
    gr_complexd turn;
    for (std::size_t i = 0; i < d_antennas.size(); ++i) {
        if (const window_sums& sums = d_antennas[i].window(index); sums.score > 0) {
            const double similarity = std::sqrt(sums.similarity);
            found.antennas[i] = { similarity,
                                  sums.energy / ((periods - 1) * d_period),
                                  sums.mean };
            turn += sums.correlation * (similarity / sums.energy);
        }
    }
    found.frequency = std::arg(turn) / d_period;
    return found;
}

std::optional<detection> detector::find(const sample_store& samples, std::int64_t end)
{
    while (position() + look_ahead() <= end) {
        for (; d_summed < d_next + 2 * periods; ++d_summed) {
            const std::int64_t index = d_summed + 1 - periods;
            for (int i = 0; i < samples.antennas(); ++i) {
                antenna_sums& antenna = d_antennas[i];
                const auto ago = [&](int count) {
                    return (d_summed - count) & (ring_size - 1);
                };
                antenna.periods[ago(0)] =
                    sum_period(samples.at(d_origin + d_summed * d_period, i));
                antenna.pairs[ago(0)] = antenna.periods[ago(1)] + antenna.periods[ago(0)];
                antenna.fours[ago(0)] = antenna.pairs[ago(2)] + antenna.pairs[ago(0)];
                if (index >= d_first) {
                    antenna.windows[index & (ring_size - 1)] = sum_window(antenna, index);
                }
            }
        }
        if (auto found = judge(d_next++)) {
            return found;
        }
    }
    return std::nullopt;
}

} // namespace gr::wlan
