// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_search.h"

#include "kernels/channel.h"
#include "kernels/demodulate.h"
#include "ofdm/dft.h"
#include "ofdm/phasors.h"

#include <string_view>

namespace gr::wlan::dmg {
namespace {

//! The detection threshold: the autocorrelation's power over its mean in noise.
constexpr float alarm_ratio = 9;
constexpr float long_alarm_ratio =
    7; //!< Control packets are decoded far below the noise.
//! The Golay peak over the mean of all lags. It is low, for channels of many paths.
constexpr float peak_ratio = 6;
//! The share of the peaks' energy that must fit the pattern.
constexpr float least_fit = 0.6F;
constexpr float sure_fit = 0.8F;

constexpr int periods_before_alarm = 12; //!< Where the following starts,
constexpr int most_followed = 76;        //!< and how long it goes on.
constexpr int muted_periods = 4;

//! At two samples a chip, half of the noise lies beside the signal's band. Left in, it
//! would cost the alarm 3 dB. These are the pulse's main taps, with a gain of 1 at DC.
constexpr std::array<gr_complex, 3> band_filter = { 0.27F, 0.46F, 0.27F };

//! The end of each kind of preamble, as for append_pattern().
constexpr std::string_view sc_ending = "AAAAAAAAabaBabAbab";
constexpr std::string_view control_ending = "BBBBBBBbabaBabAbab";

gr_complex mean_of(const gr_complex* values, int count)
{
    static const chips ones(2 * period_chips, 1);
    return inner_product(values, ones.data(), count) / static_cast<float>(count);
}

struct path {
    int delay;
    gr_complex gain;
};

//! The strong paths of a cyclic \p correlation, relative to its peak at \p lag.
std::vector<path> paths_near(const tone_row& correlation, int lag, float mean_power)
{
    const int size = correlation.size();
    const gr_complex peak = correlation[lag];
    const float least = std::max(std::norm(peak) / 8, 2.5F * mean_power);
    std::vector<path> paths;
    for (int delay = -size / 4; delay <= size / 4; ++delay) {
        if (const gr_complex value = correlation[(lag + delay) & (size - 1)];
            std::norm(value) >= least) {
            paths.push_back({ delay, times_conj(value, peak) / std::norm(peak) });
        }
    }
    return paths;
}

struct pattern_fit {
    float share = 0;
    double turn = 0; //!< Radians a period.
};

/*!
 * How well the last \p peaks match \p pattern. With the pattern's signs removed, they
 * should differ only by a steady phase step, which is the carrier offset. The share is
 * that of their energy which adds up coherently once the step is undone.
 */
pattern_fit fit_of(span<const std::array<gr_complex, 2>> peaks, std::string_view pattern)
{
    std::array<gr_complexd, sc_ending.size()> values;
    peaks = peaks.subspan(peaks.size() - values.size());
    double energy = 0;
    gr_complexd steps;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const gr_complex peak = peaks[i][pattern[i] == 'A' || pattern[i] == 'a' ? 0 : 1];
        values[i] = pattern[i] == 'a' || pattern[i] == 'b' ? -peak : peak;
        energy += std::norm(values[i]);
        steps += i > 0 ? times_conj(values[i], values[i - 1]) : 0;
    }
    if (!std::isnormal(std::norm(steps))) {
        return {};
    }
    const gr_complexd step = steps / std::sqrt(std::norm(steps));
    gr_complexd sum;
    for (const gr_complexd value : values) {
        sum = times(sum, step) + value;
    }
    return { static_cast<float>(std::norm(sum) / (energy * values.size())),
             std::arg(step) };
}

//! The sum of \p count periods without its mean, each turned back by \p turn more.
tone_row folded(const gr_complex* first, int period, int count, double turn)
{
    tone_row sum(period);
    for (int i = 0; i < count; ++i, first += period) {
        const gr_complex back = phasor(-turn * i);
        for (int n = 0; n < period; ++n) {
            sum[n] += times(first[n], back);
        }
    }
    const gr_complex mean = mean_of(sum.data(), period);
    for (gr_complex& value : sum) {
        value -= mean;
    }
    return sum;
}

/*!
 * Refines the carrier offset \p turn, in radians a period. The later part of the STF is
 * cut into two halves, and each is summed into one period. The angle between the two
 * sums, less what \p turn predicts, is the error.
 */
double refined_turn(const sample_store& samples,
                    const preamble_lock& lock,
                    int period,
                    double turn)
{
    const int half = lock.control ? 16 : 5;
    const std::int64_t middle =
        lock.cef - (lock.control ? 2 : 1) * period - period / 2 - half * period;
    const tone_row early = folded(samples.at(middle - half * period), period, half, turn);
    const tone_row late = folded(samples.at(middle), period, half, turn);
    const gr_complex step = inner_product(late.data(), early.data(), period);
    const double error = std::arg(step * phasor(-turn * half));
    return std::isfinite(error) ? turn + error / half : turn;
}

} // namespace

preamble_search::preamble_search(int oversample) : d_period(period_chips * oversample)
{
    chips both;
    append_pattern(training_pair(), "AB", both);
    for (int which = 0; which < 2; ++which) {
        d_sequences[which].resize(d_period);
        for (int n = 0; n < d_period; ++n) {
            d_sequences[which][n] = both[which * period_chips + n / oversample];
        }
        dft::forward(d_period)(d_sequences[which].data(),
                               d_spectra[which].resize(d_period));
    }
}

void preamble_search::restart(std::int64_t position)
{
    d_position = position;
    d_records = {};
    d_muted = 0;
    d_followed.reset();
}

const preamble_search::period_record& preamble_search::record(int age) const
{
    return d_records[(d_n_records - 1 - age) % long_window];
}

void preamble_search::measure_period(const sample_store& samples)
{
    const gr_complex* period = samples.at(d_position);
    const gr_complex* before = period - d_period;
    if (d_period > period_chips) {
        tone_row& filtered = d_filtered[d_n_records % 2];
        filtered.clear(d_period);
        kernels::add_convolution(
            period, band_filter.data(), band_filter.size(), filtered.data(), d_period);
        period = filtered.data();
        before = d_filtered[(d_n_records + 1) % 2].data();
    }
    const auto size = static_cast<float>(d_period);
    period_record now;
    now.mean = mean_of(period, d_period);
    const float total = energy_of(period, d_period);
    // What rounding leaves of a constant must not count as a signal.
    if (const float energy = total - size * std::norm(now.mean);
        std::isnormal(energy) && energy > 1e-4F * total) {
        now.weight = 1 / std::sqrt(energy);
    }
    if (const period_record& last = record(0); now.weight > 0 && last.weight > 0) {
        now.similarity = (inner_product(period, before, d_period) -
                          size * times_conj(now.mean, last.mean)) *
                         now.weight * last.weight;
    }
    d_records[d_n_records++ % long_window] = now;
    d_position += d_period;
}

//! The sum of short_window periods, from the one of this \p age back, at unit energy
//! each.
tone_row preamble_search::fold(const sample_store& samples, int age, double turn) const
{
    tone_row sum(d_period);
    for (const int end = age + short_window; age < end; ++age) {
        const period_record& each = record(age);
        const gr_complex* period = samples.at(d_position - (age + 1) * d_period);
        const gr_complex factor = phasor(turn * age) * each.weight;
        for (int n = 0; n < d_period && each.weight > 0; ++n) {
            sum[n] += times(period[n] - each.mean, factor);
        }
    }
    return sum;
}

//! The same over long_window periods. \p turn is too rough for so many, and is refined.
tone_row preamble_search::fold_long(const sample_store& samples, double& turn) const
{
    std::array<tone_row, long_window / short_window> parts;
    gr_complex step;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        parts[i] = fold(samples, static_cast<int>(i) * short_window, turn);
        step += i > 0 ? inner_product(parts[i - 1].data(), parts[i].data(), d_period) : 0;
    }
    const double error = std::arg(step);
    for (std::size_t i = 1; i < parts.size(); ++i) {
        const gr_complex factor = phasor(error * static_cast<double>(i));
        for (int n = 0; n < d_period; ++n) {
            parts[0][n] += times(parts[i][n], factor);
        }
    }
    turn += error / short_window;
    return std::move(parts[0]);
}

/*!
 * Tests the last \p window periods for an STF. Their autocorrelation must pass the
 * threshold, and its angle is a first carrier offset. Their sum is then correlated with
 * Ga and Gb at every lag. A clear peak gives the timing, and the paths around it make the
 * matched filter that follow() uses.
 */
void preamble_search::start_following(const sample_store& samples, int window)
{
    gr_complex similarity;
    for (int age = 0; age < window; ++age) {
        similarity += record(age).similarity;
    }
    const bool is_long = window == long_window;
    const float least = is_long ? long_alarm_ratio : alarm_ratio;
    if (!(std::norm(similarity) * period_chips > least * static_cast<float>(window))) {
        return;
    }
    d_muted = muted_periods;
    double turn = std::arg(similarity);
    tone_row sum = is_long ? fold_long(samples, turn) : fold(samples, 0, turn);
    tone_row turns(d_period), spectrum(d_period), product(d_period);
    fill_turns(turns, 1, -turn / d_period);
    kernels::multiply_scaled(sum.data(), turns.data(), 1, sum.data(), d_period);
    dft::forward(d_period)(sum.data(), spectrum.data());

    float best = peak_ratio;
    std::vector<path> paths;
    for (const tone_row& sequence : d_spectra) {
        for (int n = 0; n < d_period; ++n) {
            product[n] = times_conj(spectrum[n], sequence[n]);
        }
        dft::inverse(d_period)(product.data(), sum.data());
        const float mean = energy_of(sum.data(), d_period) / static_cast<float>(d_period);
        const gr_complex* peak =
            std::max_element(sum.begin(), sum.end(), [](gr_complex a, gr_complex b) {
                return std::norm(a) < std::norm(b);
            });
        if (std::norm(*peak) > best * mean) {
            const auto lag = static_cast<int>(peak - sum.begin());
            best = std::norm(*peak) / mean;
            paths = paths_near(sum, lag, mean);
            d_followed = d_position - periods_before_alarm * d_period + lag;
        }
    }
    for (int which = 0; which < 2 && d_followed; ++which) {
        d_references[which].clear(d_period);
        gr_complex* reference = d_references[which].data();
        for (const auto& [delay, gain] : paths) {
            for (int n = std::max(0, delay); n < d_period + std::min(0, delay); ++n) {
                reference[n] += times(gain, d_sequences[which][n - delay]);
            }
        }
        for (int n = 0; n < d_period; ++n) {
            reference[n] = times_conj(reference[n], turns[n]);
        }
    }
    d_peaks.clear();
}

//! Correlates one more period.
std::optional<preamble_lock> preamble_search::follow(const sample_store& samples)
{
    const gr_complex* period = samples.at(*d_followed);
    const std::int64_t end = *d_followed += d_period;
    const gr_complex mean = mean_of(period, d_period);
    auto& peaks = d_peaks.emplace_back();
    for (int which = 0; which < 2; ++which) {
        const gr_complex* reference = d_references[which].data();
        peaks[which] =
            inner_product(period, reference, d_period) -
            times_conj(mean, mean_of(reference, d_period)) * static_cast<float>(d_period);
    }
    if (d_peaks.size() == most_followed) {
        d_followed.reset();
    }
    if (d_peaks.size() < sc_ending.size()) {
        return std::nullopt;
    }
    const pattern_fit sc = fit_of(d_peaks, sc_ending);
    const pattern_fit control = fit_of(d_peaks, control_ending);
    if (!(std::max(sc.share, control.share) > least_fit)) {
        return std::nullopt;
    }
    preamble_lock lock{ end - cef_chips / period_chips * d_period,
                        control.share > sc.share };
    lock.frequency =
        refined_turn(samples, lock, d_period, (lock.control ? control : sc).turn) /
        d_period;
    lock.is_sure = std::max(sc.share, control.share) > sure_fit;
    return lock;
}

std::optional<preamble_lock> preamble_search::next(const sample_store& samples)
{
    while (d_followed.value_or(d_position) + d_period <= samples.end()) {
        if (d_followed) {
            if (auto lock = follow(samples)) {
                return lock;
            }
            continue;
        }
        measure_period(samples);
        d_muted = std::max(0, d_muted - 1);
        for (const int window : { short_window, long_window }) {
            if (d_muted == 0) {
                start_following(samples, window);
            }
        }
    }
    return std::nullopt;
}

} // namespace gr::wlan::dmg
