// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_equalizer.h"

#include "formats/dmg/dmg_modulator.h"
#include "formats/dmg/unconfirmed.h"
#include "ofdm/dft.h"
#include "ofdm/phasors.h"

#include <volk/volk.h>

#include <numeric>

namespace gr::wlan::dmg {
namespace {

//! Bounds the gain in a channel's nulls, where there is next to no noise.
constexpr float least_noise = 3e-4F;
//! What phase noise adds to the phase's variance in a block.
constexpr double phase_noise = 4e-4;

constexpr int first_edge_bin = (block_chips - band_edge::size) / 2;

//! A guard's derivative by time: what a small advance adds to it.
const chips& guard_slope(guard_type guard)
{
    static const auto all = [] {
        std::array<chips, 3> slopes;
        for (int type = 0; type < 3; ++type) {
            const chips& sequence = guard_chips(static_cast<guard_type>(type));
            const int size = static_cast<int>(sequence.size());
            slopes[type].resize(size);
            for (int n = 0; n < size; ++n) {
                for (int m = 0; m < size; ++m) {
                    const auto distance =
                        static_cast<float>((n - m) % 2 == 0 ? n - m : m - n);
                    slopes[type][n] += m == n ? 0 : sequence[m] / distance;
                }
            }
        }
        return slopes;
    }();
    return all[static_cast<int>(guard)];
}

//! The pi/2 rotation of a block if \p sign is 1, and its inverse if that is -1.
const chips& rotation(int sign)
{
    static const auto both = [] {
        std::array<chips, 2> turns;
        for (int k = 0; k < block_chips; ++k) {
            turns[0].push_back(std::conj(powers_of_j[k % 4]));
            turns[1].push_back(powers_of_j[k % 4]);
        }
        return turns;
    }();
    return both[sign > 0 ? 1 : 0];
}

drift_tracker phase_tracker(const locked_signal& signal, const channel_estimate& channel)
{
    const double noise = channel.noise / std::max(channel.power(), 1e-6F);
    return { cef_time(signal.lock()), { 0, 1e-4 + 2e-3 * noise, phase_noise, 1e-7 } };
}

} // namespace

block_equalizer::block_equalizer(const locked_signal& signal,
                                 const channel_estimate& channel,
                                 bool tracking)
    : d_signal(signal),
      d_tracking(tracking),
      d_noise(std::max(channel.noise, least_noise) *
              static_cast<float>(signal.oversample())),
      d_edge(d_noise),
      d_response(channel.response()),
      d_weights(signal.size()),
      d_phase(phase_tracker(signal, channel)),
      d_clock(clock_tracker(signal.lock())),
      d_window(signal.size()),
      d_spectrum(signal.size()),
      d_ramp(signal.size() / 2),
      d_chips(block_chips)
{
    set_weights();
    for (int type = 0; type < 3; ++type) {
        const auto n_chips = guard_chips(static_cast<guard_type>(type)).size();
        const int guard = static_cast<int>(n_chips) * signal.oversample();
        d_window_starts[type] = channel.window_start(guard);
        d_leakages[type] = channel.leakage(guard);
    }
}

// The MMSE weights conj(H) / (|H|^2 + noise), divided by their mean gain g so that the
// constellation keeps its size. An equalised chip then has an error power of 1 / g - 1.
void block_equalizer::set_weights()
{
    // At two samples a chip, two bins carry each frequency of the chips.
    const int size = d_signal.size();
    std::array<float, 2 * block_chips> powers{};
    volk_32fc_magnitude_squared_32f(powers.data(), d_response.data(), size);
    std::array<float, block_chips> inverses;
    inverses.fill(d_noise);
    if (follows_edge()) {
        std::copy(
            d_edge.noise().begin(), d_edge.noise().end(), &inverses[first_edge_bin]);
    }
    for (int k = 0; k < block_chips; ++k) {
        powers[k] += powers[k + block_chips];
        inverses[k] = 1 / (powers[k] + inverses[k]);
    }
    float sum = 0;
    volk_32f_x2_dot_prod_32f(&sum, powers.data(), inverses.data(), block_chips);
    const float gain = std::max(sum / block_chips, 1e-6F);
    const float scale = 1 / (gain * block_chips);
    const gr_complex* response = d_response.data();
    gr_complex* weights = d_weights.data();
    for (int first = 0; first < size; first += block_chips) {
        for (int k = 0; k < block_chips; ++k) {
            weights[first + k] = std::conj(response[first + k]) * (inverses[k] * scale);
        }
    }
    d_error_power = std::max(1 / gain - 1, least_noise);
}

std::int64_t block_equalizer::slip() const
{
    return std::llround(d_clock.value() * d_signal.oversample());
}

std::int64_t block_equalizer::needed(std::int64_t chip, guard_type guard) const
{
    return d_signal.sample_of(chip + block_chips) + slip() +
           d_window_starts[static_cast<int>(guard)];
}

//! Equalises the window at sample \p first, and brings it \p advance samples forward.
void block_equalizer::filter(std::int64_t first, double advance)
{
    const int size = d_signal.size();
    const int half = size / 2;
    gr_complex* bins = d_spectrum.data();
    d_signal.load(first, d_window.data());
    dft::forward(size)(d_window.data(), bins);
    fill_turns(d_ramp,
               d_signal.turn_at(first) * phasor(-d_phase.value()),
               2 * M_PI * advance / size);
    kernels::multiply_scaled(bins, d_ramp.data(), 1, bins, half);
    kernels::multiply_scaled(
        bins + half, d_ramp.data(), phasor(-M_PI * advance), bins + half, half);

    gr_complex* weighed = d_window.data();
    kernels::multiply_scaled(bins, d_weights.data(), 1, weighed, block_chips);
    if (size > block_chips) {
        kernels::multiply_add(bins + half, &d_weights[half], 1, weighed, half);
    }
    dft::inverse(block_chips)(weighed, d_chips.data());
}

/*!
 * Makes hard decisions on the block, and updates the channel at the band's edge from
 * them. If the channel still fitted, the next three blocks skip this.
 * \param turn What the block's phase was corrected by after filter().
 */
void block_equalizer::follow_band_edge(guard_type guard, int n_bpsc, gr_complex turn)
{
    const chips& known = guard_chips(guard);
    const std::size_t count = block_chips - known.size();
    gr_complex* sent = d_window.data();
    const int highest = (1 << (n_bpsc + 1) / 2) - 1;
    kernels::slice(d_chips.data(), highest, { 1, n_bpsc > 1 ? 1.0F : 0 }, sent, count);
    kernels::multiply_scaled(sent, rotation(1).data(), level_scale(n_bpsc), sent, count);
    std::copy(known.begin(), known.end(), sent + count);
    dft::forward(block_chips)(sent, d_decided.resize(block_chips));
    d_idle_blocks = d_edge.correct(&d_spectrum[first_edge_bin],
                                   turn,
                                   &d_decided[first_edge_bin],
                                   &d_response[first_edge_bin])
                        ? 0
                        : 3;
    set_weights();
}

// Measures phase and timing on the known guard at the block's end. The angle of the
// correlation with the guard is the phase error, and the correlation with the guard's
// derivative gives the timing error. Each goes to its Kalman filter, unless the guard is
// far too weak or too strong.
void block_equalizer::track(guard_type guard)
{
    const chips& sent = guard_chips(guard);
    const chips& slope = guard_slope(guard);
    const int size = static_cast<int>(sent.size());
    const gr_complex* received = d_chips.end() - size;
    const gr_complex match =
        inner_product(received, sent.data(), size) / static_cast<float>(size);
    d_guard_level = std::clamp(match.real(), 0.0F, 1.0F);
    if (!d_tracking || !(std::norm(match) > 0.1F && std::norm(match) < 4)) {
        return;
    }
    // Echoes that outlast the guard spoil it more than they do the block.
    const double error_power = d_error_power + 4 * d_leakages[static_cast<int>(guard)];
    d_phase.correct(std::arg(match), error_power / (2 * size));
    const float slope_energy = energy_of(slope.data(), size);
    const gr_complex lead = inner_product(received, slope.data(), size) -
                            match * inner_product(sent.data(), slope.data(), size);
    d_clock.correct(-times_conj(lead, direction(match)).real() / slope_energy,
                    error_power / slope_energy);
}

span<const gr_complex>
block_equalizer::equalize(std::int64_t chip, guard_type guard, int n_bpsc)
{
    const std::int64_t first = needed(chip, guard) - d_signal.size();
    const double time = static_cast<double>(chip) / block_chips + 0.5;
    d_phase.advance_to(time);
    d_clock.advance_to(time);
    filter(first,
           d_clock.value() * d_signal.oversample() +
               static_cast<double>(d_signal.sample_of(chip) - first));
    const double predicted = d_phase.value();
    track(guard);

    const std::size_t count = block_chips - guard_chips(guard).size();
    const gr_complex turn = phasor(predicted - d_phase.value());
    kernels::multiply_scaled(d_chips.data(),
                             rotation(-1).data(),
                             turn / level_scale(n_bpsc),
                             d_chips.data(),
                             count);
    if (follows_edge() && d_idle_blocks-- <= 0 && d_guard_level > 0.5F &&
        d_leakages[static_cast<int>(guard)] < 0.05F) {
        follow_band_edge(guard, n_bpsc, turn);
    }
    return { d_chips.data(), count };
}

void block_demapper::begin(const sc_coding& coding)
{
    const std::size_t n_values = 2 * coding.n_symbols;
    d_soft.clear();
    d_errors.assign(n_values, 0);
    if (coding.n_bpsc == d_n_bpsc && coding.interleaver_rows == d_interleaver_rows &&
        n_values == d_weights.size()) {
        return;
    }
    d_n_bpsc = coding.n_bpsc;
    d_interleaver_rows = coding.interleaver_rows;
    const int half = (d_n_bpsc + 1) / 2;
    d_weights.assign(n_values, nominal_soft_magnitude);
    d_planes.resize(n_values * half);
    d_sources.clear();
    for (int symbol = 0; symbol < coding.n_symbols; ++symbol) {
        for (int bit = 0; bit < d_n_bpsc; ++bit) {
            d_sources.push_back(n_values * (bit % half) + 2 * coding.place_of(symbol) +
                                bit / half);
        }
    }
}

void block_demapper::add(span<const gr_complex> symbols)
{
    kernels::demap(symbols.data(),
                   d_weights.data(),
                   d_n_bpsc,
                   d_planes.data(),
                   d_errors.data(),
                   symbols.size());
    d_soft.resize(d_soft.size() + d_sources.size());
    std::int8_t* soft = &d_soft[d_soft.size() - d_sources.size()];
    const std::int8_t* planes = d_planes.data();
#pragma GCC unroll 4
    for (const std::uint16_t source : d_sources) {
        *soft++ = planes[source];
    }
}

double block_demapper::error_power() const
{
    const double n_points = static_cast<double>(d_soft.size()) / d_n_bpsc;
    return std::accumulate(d_errors.begin(), d_errors.end(), 0.0) /
           (level_power(d_n_bpsc) * n_points);
}

} // namespace gr::wlan::dmg
