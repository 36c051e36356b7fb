// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_channel.h"

#include "base/shared_table.h"
#include "ofdm/dft.h"
#include "ofdm/phasors.h"

namespace gr::wlan::dmg {
namespace {

// Thresholds, as multiples of the noise power in a tap.
constexpr float lone_tap_ratio = 7;    //!< A tap above it is kept as it is.
constexpr float tap_group_ratio = 2;   //!< A group of taps above it is kept, scaled down.
constexpr float path_ratio = 12;       //!< A tap above it counts toward the delay spread.
constexpr int tap_group_reach = 4;     //!< Chips on either side.
constexpr float weakest_path = 0.003F; //!< Of the strongest one's power.

constexpr float cef_gain = 2 * block_chips; //!< The chips that are correlated.

int cef_chip(const preamble_lock& lock)
{
    return (lock.control ? control_preamble_chips : sc_preamble_chips) - cef_chips;
}

/*!
 * The CEF is two blocks, U and V, each of which is cyclic for 128 chips either way. Their
 * correlations add up to one without side lobes over that range.
 */
const std::array<tone_row, 2>& cef_spectra(int size)
{
    return shared_table(size, [&] {
        const gr_complex* cef = &sc_preamble()[sc_preamble_chips - cef_chips];
        return std::array{ impulse_spectrum({ cef, block_chips }, size),
                           impulse_spectrum({ cef + block_chips, block_chips }, size) };
    });
}

/*!
 * Estimates the noise and the DC offset from the CEF. U and V are the spectra of its two
 * blocks, and Y_u and Y_v are those received. Both pass the same channel, so the signal
 * cancels in Y_u V - Y_v U. A DC offset is fitted to what is left, and is removed from \p
 * received and \p signal if it stands out. The rest is noise.
 * \returns the noise power in a sample.
 */
float measure_noise(locked_signal& signal, std::array<tone_row, 2>& received)
{
    const int size = signal.size();
    const auto& [u, v] = cef_spectra(size);
    const gr_complex step = signal.turn_at(signal.lock().cef + size);
    tone_row dc_spectrum(size);
    dft::forward(size)(signal.turns().data(), dc_spectrum.data());

    float energy = 0;
    float dc_energy = 0;
    gr_complex overlap;
    for (int k = 0; k < size; ++k) {
        const float weight = 1 / (std::norm(u[k]) + std::norm(v[k]) + 1);
        const gr_complex rest = times(received[0][k], v[k]) - times(received[1][k], u[k]);
        const gr_complex dc = times(dc_spectrum[k], v[k] - times(step, u[k]));
        energy += weight * std::norm(rest);
        dc_energy += weight * std::norm(dc);
        overlap += weight * times_conj(rest, dc);
    }
    const auto bins = static_cast<float>(size);
    if (std::norm(overlap) > 8 * dc_energy * energy / bins && dc_energy > bins) {
        const gr_complex dc = overlap / dc_energy;
        energy = std::max(0.0F, energy - std::norm(overlap) / dc_energy);
        signal.remove_dc(dc);
        for (int k = 0; k < size; ++k) {
            received[0][k] -= times(dc, dc_spectrum[k]);
            received[1][k] -= times(dc * step, dc_spectrum[k]);
        }
    }
    return energy / (bins * bins);
}

//! The powers of the taps within the CEF's zone of 128 chips either way.
class tap_powers
{
public:
    explicit tap_powers(const tone_row& taps)
        : d_zone(taps.size() * period_chips / block_chips), d_sums(2 * d_zone + 2)
    {
        for (int i = 0; i <= 2 * d_zone; ++i) {
            d_sums[i + 1] = d_sums[i] + std::norm(taps[(i - d_zone) & (taps.size() - 1)]);
        }
    }

    //! Of the delays \p from and \p to, and those between.
    float energy(int from, int to) const
    {
        return static_cast<float>(d_sums[std::min(to, d_zone) + d_zone + 1] -
                                  d_sums[std::max(from, -d_zone) + d_zone]);
    }
    float operator()(int delay) const { return energy(delay, delay); }

    //! The first of the \p count taps that have the most energy, and include delay 0.
    int strongest_run(int count) const
    {
        int start = 0;
        for (int from = 1 - count; from < 0; ++from) {
            if (energy(from, from + count - 1) > energy(start, start + count - 1)) {
                start = from;
            }
        }
        return start;
    }

private:
    int d_zone;
    std::vector<double> d_sums;
};

/*!
 * Lowers the noise in \p taps, for a control packet. The last 32 periods of its STF have
 * four times the CEF's energy. They are summed into one period, which gives a second
 * channel estimate over 128 chips. In each bin the two estimates are averaged, weighted
 * by their energies.
 * \returns the factor by which the noise in a tap has fallen.
 */
float refine_with_stf(const locked_signal& signal, tone_row& taps)
{
    constexpr int n_windows = 8;
    constexpr int n_periods = n_windows * block_chips / period_chips;
    const int size = signal.size();
    const int period = period_chips * signal.oversample();
    tone_row window(size), folded(period), cyclic(period), received(period),
        estimate(period);
    for (int i = 1; i <= n_windows; ++i) {
        const std::int64_t first = signal.lock().cef - 3 * period - i * size;
        const gr_complex turn = signal.turn_at(first);
        signal.load(first, window.data());
        for (int n = 0; n < size; ++n) {
            folded[n & (period - 1)] += times(window[n], turn);
        }
    }
    const int start = tap_powers(taps).strongest_run(period);
    for (int delay = start; delay < start + period; ++delay) {
        cyclic[delay & (period - 1)] = taps[delay & (size - 1)];
    }
    dft::forward(period)(folded.data(), received.data());
    dft::forward(period)(cyclic.data(), estimate.data());

    const tone_row sent =
        impulse_spectrum({ control_preamble().data(), period_chips }, size);
    float share = 0;
    for (int k = 0; k < period; ++k) {
        const gr_complex gb = sent[k * size / period];
        const float weight =
            1 / ((cef_gain + n_periods * std::norm(gb)) * static_cast<float>(period));
        estimate[k] = (cef_gain * estimate[k] + times_conj(received[k], gb)) * weight;
        share += cef_gain * weight;
    }
    dft::inverse(period)(estimate.data(), cyclic.data());
    taps.clear(size);
    for (int delay = start; delay < start + period; ++delay) {
        taps[delay & (size - 1)] = cyclic[delay & (period - 1)];
    }
    return share;
}

/*!
 * Removes noise from the impulse response. The taps that are clearly paths set the delay
 * spread. A strong tap is kept, a weak one in a group with enough energy is scaled by its
 * Wiener gain, and the others become zero.
 */
void select_taps(channel_estimate& channel, int oversample, float tap_noise)
{
    const int zone = period_chips * oversample;
    const int wrap = channel.raw_taps.size() - 1;
    const tap_powers power(channel.raw_taps);
    // Further than the zone from a path lie its side lobes, which are no paths.
    const int start = power.strongest_run(zone + 1);
    float strongest = 0;
    for (int delay = start; delay <= start + zone; ++delay) {
        strongest = std::max(strongest, power(delay));
    }
    for (int delay = start; delay <= start + zone; ++delay) {
        if (power(delay) > std::max(path_ratio * tap_noise, weakest_path * strongest)) {
            channel.first = std::min(channel.first, delay);
            channel.last = std::max(channel.last, delay);
        }
    }
    const int reach = tap_group_reach * oversample;
    const float group_noise = tap_noise * static_cast<float>(2 * reach + 1);
    channel.taps.clear(wrap + 1);
    for (int delay = channel.last - zone; delay <= channel.first + zone; ++delay) {
        const gr_complex tap = channel.raw_taps[delay & wrap];
        const float group = power.energy(delay - reach, delay + reach);
        if (power(delay) > lone_tap_ratio * tap_noise) {
            channel.taps[delay & wrap] = tap;
        } else if (group > tap_group_ratio * group_noise) {
            channel.taps[delay & wrap] = tap * (1 - group_noise / group);
        }
    }
}

} // namespace

locked_signal::locked_signal(const sample_store& samples,
                             const preamble_lock& lock,
                             int oversample)
    : d_samples(&samples),
      d_lock(lock),
      d_oversample(oversample),
      d_turns(block_chips * oversample)
{
    fill_turns(d_turns, 1, -lock.frequency);
    const float power =
        energy_of(samples.at(lock.cef), 2 * size()) / static_cast<float>(2 * size());
    d_scaling.gain = std::isnormal(power) ? 1 / std::sqrt(power) : 1;
    d_scaling.limit = 16;
}

std::int64_t locked_signal::sample_of(std::int64_t chip) const
{
    return d_lock.cef + (chip - cef_chip(d_lock)) * d_oversample;
}

void locked_signal::load(std::int64_t first, gr_complex* window) const
{
    kernels::load_window(d_samples->at(first), d_scaling, d_turns.data(), window, size());
}

gr_complex locked_signal::turn_at(std::int64_t first) const
{
    return phasor(-d_lock.frequency * static_cast<double>(first - d_lock.cef));
}

float channel_estimate::power() const
{
    return energy_of(taps.data(), taps.size()) * block_chips /
           static_cast<float>(taps.size());
}

tone_row channel_estimate::response() const
{
    tone_row spectrum;
    dft::forward(taps.size())(taps.data(), spectrum.resize(taps.size()));
    return spectrum;
}

int channel_estimate::arrival() const
{
    float strongest = 0;
    for (int delay = first; delay <= last; ++delay) {
        strongest = std::max(strongest, power_at(delay));
    }
    int delay = first;
    while (delay < last &&
           (power_at(delay) < strongest / 10 || power_at(delay) < power_at(delay + 1))) {
        ++delay;
    }
    return delay;
}

// Drops the weaker end of the delay spread until it fits the guard, and centres the rest.
int channel_estimate::window_start(int guard) const
{
    int from = first;
    int to = last;
    for (float before = 0, after = 0; to - from > guard;) {
        if (before + power_at(from) < after + power_at(to)) {
            before += power_at(from++);
        } else {
            after += power_at(to--);
        }
    }
    return to - guard + (guard - to + from) / 2;
}

float channel_estimate::leakage(int guard) const
{
    const int start = window_start(guard);
    float outside = 0;
    float total = 1e-12F;
    for (int delay = first; delay <= last; ++delay) {
        outside += delay < start || delay > start + guard ? power_at(delay) : 0;
        total += power_at(delay);
    }
    return outside / total;
}

tone_row impulse_spectrum(span<const gr_complex> sequence, int size)
{
    tone_row impulses(size), spectrum(size);
    for (std::size_t chip = 0; chip < sequence.size(); ++chip) {
        impulses[static_cast<int>(chip) * size / block_chips] = sequence[chip];
    }
    dft::forward(size)(impulses.data(), spectrum.data());
    return spectrum;
}

/*!
 * Correlates the two halves of the CEF with what was sent, by FFT. Their sum is the
 * impulse response, from which the taps that hold only noise are then dropped.
 */
channel_estimate estimate_channel(locked_signal& signal)
{
    const int size = signal.size();
    std::array<tone_row, 2> received;
    tone_row row(size);
    for (int half = 0; half < 2; ++half) {
        const std::int64_t first = signal.lock().cef + half * size;
        signal.load(first, row.data());
        dft::forward(size)(row.data(), received[half].resize(size));
        const gr_complex turn = signal.turn_at(first);
        for (gr_complex& bin : received[half]) {
            bin = times(bin, turn);
        }
    }
    channel_estimate channel;
    channel.noise = measure_noise(signal, received);

    const auto& [u, v] = cef_spectra(size);
    const float scale = 1 / (cef_gain * static_cast<float>(size));
    for (int k = 0; k < size; ++k) {
        row[k] =
            (times_conj(received[0][k], u[k]) + times_conj(received[1][k], v[k])) * scale;
    }
    dft::inverse(size)(row.data(), channel.raw_taps.resize(size));
    float tap_noise = channel.noise / cef_gain;
    // With less noise, the clock's drift over the STF would cost more than it gives.
    if (signal.lock().control && channel.noise > 0.7F) {
        tap_noise *= refine_with_stf(signal, channel.raw_taps);
    }
    select_taps(channel, signal.oversample(), tap_noise);
    return channel;
}

drift_tracker::drift_tracker(double start, const variances& model)
    : d_variances(model), d_time(start)
{
}

void drift_tracker::advance_to(double time)
{
    const double span = time - d_time;
    variances& v = d_variances;
    d_time = time;
    d_value += span * d_rate;
    v.value += span * (2 * d_covariance + span * v.rate + v.value_growth);
    d_covariance += span * v.rate;
    v.rate += span * v.rate_growth;
}

void drift_tracker::correct(double error, double variance)
{
    variances& v = d_variances;
    const double total = v.value + variance;
    // Interference must not throw the tracker far off.
    error = std::clamp(error, -4 * std::sqrt(total), 4 * std::sqrt(total));
    d_value += error * v.value / total;
    d_rate += error * d_covariance / total;
    v.rate -= d_covariance * d_covariance / total;
    d_covariance *= variance / total;
    v.value *= variance / total;
}

// It expects the two clocks to differ by about 40 ppm.
drift_tracker clock_tracker(const preamble_lock& lock)
{
    constexpr double drift = 40e-6 * block_chips;
    return { cef_time(lock), { 1e-6, drift * drift, 1e-6, 1e-10 } };
}

double cef_time(const preamble_lock& lock)
{
    return static_cast<double>(cef_chip(lock)) / block_chips + 1;
}

} // namespace gr::wlan::dmg
