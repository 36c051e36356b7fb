// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/tracking.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace gr::wlan {

void expected_pilots::prepare(const packet_plan& plan,
                              const channel_estimate& channel,
                              int first_symbol)
{
    d_plan = &plan;
    d_first_symbol = first_symbol;
    d_channel = &channel;
    d_values.clear();
    d_tones.clear();
    float energy = 0;
    for (const user_plan& user : plan.users) {
        for (const branch& b : channel.branches) {
            for (const int tone : user.layout.tones->pilots) {
                d_tones.push_back(b.place + tone);
                energy += channel.noise.variance;
                for (int stream = 0; stream < user.layout.n_sts(); ++stream) {
                    energy += std::norm(channel.at(b, stream)[tone]);
                }
            }
        }
    }
    d_most_energy = 5 * energy;
}

void expected_pilots::extend(int n_sym)
{
    const channel_estimate& channel = *d_channel;
    const int done = static_cast<int>(d_values.size() / d_tones.size());
    d_values.resize(n_sym * d_tones.size());
    std::size_t first = 0;
    for (const user_plan& user : d_plan->users) {
        const symbol_layout& layout = user.layout;
        for (const branch& b : channel.branches) {
            for (int stream = 0; stream < layout.n_sts(); ++stream) {
                const gr_complex* response = channel.at(b, stream);
                for (int symbol = done; symbol < n_sym; ++symbol) {
                    gr_complex* next = &d_values[symbol * d_tones.size() + first];
                    layout.pilots.each(
                        *layout.tones,
                        stream,
                        d_first_symbol + symbol,
                        [&](int tone, float sent) { *next++ += response[tone] * sent; });
                }
            }
            first += layout.tones->pilots.size();
        }
    }
}

presence_test::presence_test(const expected_pilots& pilots,
                             const channel_estimate& channel)
    : d_pilots(pilots),
      d_stride(channel.response.antennas() * channel.response.size()),
      d_noise(channel.noise.variance)
{
}

presence_test::evidence
presence_test::gather(const gr_complex* spectra, int first, int count) const
{
    const std::vector<int>& tones = d_pilots.tones();
    evidence sum;
    for (int symbol = first + 1; symbol < first + count; ++symbol, spectra += d_stride) {
        const gr_complex* before = d_pilots.values(symbol - 1);
        const gr_complex* now = d_pilots.values(symbol);
        for (std::size_t i = 0; i < tones.size(); ++i) {
            const gr_complex should = times_conj(now[i], before[i]);
            const gr_complex seen =
                times_conj(spectra[d_stride + tones[i]], spectra[tones[i]]);
            sum.match += times_conj(seen, should);
            sum.expected += std::norm(should);
            sum.spread += std::norm(seen) * std::norm(should);
        }
        sum.count += static_cast<int>(tones.size());
    }
    return sum;
}

void presence_test::add(const gr_complex* spectra, int first, int count)
{
    // A strong signal shows in the last few symbols.
    const int skipped = std::max(0, count - 4);
    evidence more =
        gather(spectra + skipped * d_stride, first + skipped, count - skipped);
    if (std::norm(more.match) > 9 * more.spread) {
        d_sum = {};
        d_misses = 0;
        d_last_seen = first + count;
        return;
    }
    more = gather(spectra, first, count);
    d_sum = { d_sum.match + more.match,
              d_sum.expected + more.expected,
              d_sum.spread + more.spread,
              d_sum.count + more.count };
    if (d_sum.count < 60) {
        return;
    }
    // The signal is there if the match beats chance. It is missing only if a packet as
    // strong as the preamble would have done so easily.
    const float seen = std::norm(d_sum.match);
    const float pilot_power = std::sqrt(d_sum.expected / static_cast<float>(d_sum.count));
    const bool is_there = seen > 3.5F * d_sum.spread || pilot_power <= 1.5F * d_noise;
    d_is_clear =
        pilot_power > 100 * d_noise && seen < 0.1F * d_sum.expected * d_sum.expected;
    d_misses = is_there ? 0 : d_misses + 1;
    d_last_seen = d_misses <= 1 ? first + count : d_last_seen;
    d_sum = {};
}

clock_tracker::clock_tracker(const expected_pilots& pilots,
                             const channel_estimate& channel)
    : d_pilots(pilots),
      d_size(channel.response.size()),
      d_antennas(channel.response.antennas()),
      d_noise(channel.noise.variance),
      d_reference(channel.mean_time)
{
}

void clock_tracker::add(
    const gr_complex* spectra, int first, int count, const tone_row& ramp, double time)
{
    // A delay is a phase slope over the tones. It is fitted to the pilots of each symbol,
    // whatever their common phase. A line through the delays over time gives the rate.
    const std::vector<int>& tones = d_pilots.tones();
    double tilt = 0;
    double leverage = 0;
    double information = 0;
    for (int symbol = first; symbol < first + count;
         ++symbol, spectra += d_antennas * d_size) {
        const gr_complex* expected = d_pilots.values(symbol);
        gr_complex sum;
        gr_complex moment;
        float energy = 0;
        std::array<float, 3> weights{}; // Times the tone number to the power 0, 1 and 2.
        for (std::size_t i = 0; i < tones.size(); ++i) {
            const int tone = tones[i];
            const int bin = tone & (d_size - 1);
            const auto k = static_cast<float>(bin - (d_size >> 1));
            const gr_complex z = times_conj(times(spectra[tone], ramp[bin]), expected[i]);
            const float weight = std::norm(expected[i]);
            sum += z;
            moment += z * k;
            energy += std::norm(spectra[tone]);
            weights = { weights[0] + weight,
                        weights[1] + weight * k,
                        weights[2] + weight * k * k };
        }
        const float spread = weights[0] * weights[2] - weights[1] * weights[1];
        if (energy < d_pilots.most_energy() && spread > 0) {
            tilt += times_conj(moment, sum).imag();
            leverage += spread;
            information += 2 * spread / (d_noise * (weights[0] + d_noise));
        }
    }
    if (leverage == 0) {
        return;
    }
    const double per_sample = 2 * M_PI / d_size;
    const double seen = delay(time) - tilt / leverage / per_sample;
    const double weight = information * per_sample * per_sample;
    if (d_weight == 0) {
        // The channel estimate fixes the delay at its own time about as well as eight
        // symbols of pilots would, and clocks are rarely more than 40 ppm apart.
        d_weight = 8 * weight / count;
        d_tt = 1 / (40e-6 * 40e-6);
    }
    const double t = time - d_reference;
    d_weight += weight;
    d_t += weight * t;
    d_tt += weight * t * t;
    d_d += weight * seen;
    d_td += weight * t * seen;
    const double rate = (d_td - d_t * d_d / d_weight) / (d_tt - d_t * d_t / d_weight);
    d_rate = std::clamp(rate, -max_rate, max_rate);
}

//! Each lag refines the slope, and is short enough for the last one to have unwrapped it.
double phase_tracker::fit_slope() const
{
    double slope = 0;
    for (std::size_t lag = 4; 2 * lag <= d_sums.size() && lag <= 256; lag *= 4) {
        gr_complexd turn;
        for (std::size_t i = lag; i < d_sums.size(); ++i) {
            turn += times_conj(d_sums[i], d_sums[i - lag]);
        }
        const auto steps = static_cast<double>(lag);
        slope += std::remainder(std::arg(turn) - slope * steps, 2 * M_PI) / steps;
    }
    return slope;
}

gr_complexd phase_tracker::window_sum(int index, int reach) const
{
    const int size = static_cast<int>(d_sums.size());
    return d_running[std::min(size, index + reach + 1)] -
           d_running[std::max(0, index - reach)];
}

//! How many symbols on either side to average, by Stein's estimate of the error.
int phase_tracker::choose_reach(double variance) const
{
    const int size = static_cast<int>(d_sums.size());
    int best = 0;
    double least = 2 * variance * (size - 1);
    for (const int reach : { 1, 3, 8, 20 }) {
        double risk = 0;
        for (int i = 1; i < size; ++i) {
            const gr_complexd sum = window_sum(i, reach);
            const double across = times_conj(d_sums[i], sum).imag();
            risk += across * across / (std::norm(sum) + 1e-300);
        }
        risk += 2 * variance * (size - 1) / std::min(size, 2 * reach + 1);
        if (risk < least) {
            least = risk;
            best = reach;
        }
    }
    return best;
}

double phase_tracker::mean_error(int first, int end) const
{
    return std::accumulate(d_errors.begin() + first, d_errors.begin() + end, 0.0) /
           std::max(1, end - first);
}

void phase_tracker::track(const gr_complex* spectra,
                          int n_sym,
                          int size,
                          const expected_pilots& pilots,
                          float noise)
{
    const std::vector<int>& tones = pilots.tones();
    d_sums.assign(n_sym + 1, 0);
    d_errors.assign(n_sym, 0);
    d_error_energy = 0;
    d_error_count = 0;
    double expected_energy = 0;
    for (int symbol = 0; symbol < n_sym; ++symbol, spectra += size) {
        gr_complexd sum;
        double energy = 0;
        double weight = 0;
        for (std::size_t i = 0; i < tones.size(); ++i) {
            const gr_complexd received = spectra[tones[i]];
            const gr_complexd expected = pilots.values(symbol)[i];
            sum += times_conj(received, expected);
            energy += std::norm(received);
            weight += std::norm(expected);
        }
        expected_energy += weight / n_sym;
        if (energy < pilots.most_energy()) {
            d_sums[symbol + 1] = sum;
            d_errors[symbol] = energy + weight;
            d_error_count += static_cast<int>(tones.size());
        }
    }
    d_sums[0] = 2 * expected_energy;

    d_slope = fit_slope();
    const gr_complexd step = std::polar(1.0, -d_slope);
    d_running.assign(1, 0);
    gr_complexd turn = 1;
    for (gr_complexd& sum : d_sums) {
        sum = times(sum, turn);
        d_running.push_back(d_running.back() + sum);
        turn = times(turn, step);
    }

    const int reach = choose_reach(noise * expected_energy / 2);
    d_corrections.resize(n_sym);
    turn = step;
    for (int symbol = 0; symbol < n_sym; ++symbol, turn = times(turn, step)) {
        const gr_complexd sum = window_sum(symbol + 1, reach);
        const gr_complexd unit = sum / std::sqrt(std::norm(sum) + 1e-300);
        d_corrections[symbol] = gr_complex(times_conj(turn, unit));
        d_errors[symbol] -= 2 * times_conj(d_sums[symbol + 1], unit).real();
        d_error_energy += d_errors[symbol];
        d_errors[symbol] /= static_cast<double>(tones.size());
    }
}

} // namespace gr::wlan
