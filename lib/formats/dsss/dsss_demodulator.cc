// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/dsss_demodulator.h"

#include "kernels/demodulate.h"
#include "ofdm/phasors.h"

#include <algorithm>

namespace gr::wlan::dsss {
namespace {

// The part of a block's error that goes into a loop's value, and into its drift.
constexpr double phase_gain = 0.6, phase_drift_gain = 0.12;
constexpr double time_gain = 0.08, time_drift_gain = 0.002;
constexpr double most_clock_offset = 200e-6;

//! How fast the two neighbours of a chip grow apart, for each chip of timing error.
constexpr double timing_slope = 1.7;

} // namespace

header_octets demodulator::read_header(const sample_store& samples,
                                       const found_preamble& preamble)
{
    d_equalizer.train(samples, preamble);
    d_origin = preamble.end;
    d_time = { samples_per_chip / 2 };
    d_phase = { d_equalizer.phase() };
    d_coder = symbol_coder();
    d_scrambler = scrambler(preamble.sent & 127);
    const gr_complex turn = phasor(-d_equalizer.frequency());
    d_turns[0] = 1;
    for (int i = 1; i < block_chips; ++i) {
        d_turns[i] = times(d_turns[i - 1], turn);
    }

    begin(header_length, preamble.kind().header_mcs);
    while (!done()) {
        step(samples, preamble.header_end() + ringing_samples);
    }
    d_scrambler.descramble(d_octets);
    header_octets header{};
    std::copy(d_octets.begin(), d_octets.end(), header.begin());
    return header;
}

void demodulator::begin(int length, int mcs)
{
    d_mcs = mcs;
    d_symbols_left = symbols_in(length, mcs);
    d_faded = 0;
    d_error_energy = d_signal_energy = 0;
    d_octets.assign(length, 0);
    d_points.clear();
}

int demodulator::next_chips() const
{
    return std::min(d_symbols_left, block_symbols) * symbol_chips(d_mcs);
}

std::int64_t demodulator::position() const
{
    return d_origin + std::llround(d_time.value - samples_per_chip / 2);
}

std::int64_t demodulator::needed() const
{
    // Stopping short of the end of the ringing lets a frame out with its last sample.
    const double left = d_symbols_left * symbol_chips(d_mcs) * samples_per_chip;
    return std::min(
        d_equalizer.reach(d_time.value + (next_chips() - 1) * samples_per_chip),
        position() + static_cast<std::int64_t>(left) + ringing_samples - 3);
}

void demodulator::step(const sample_store& samples, std::int64_t end)
{
    const int count = next_chips();
    d_equalizer.read(samples, end, d_time.value, count, d_chips.data());
    kernels::multiply_scaled(d_chips.data(),
                             d_turns.data(),
                             phasor(-d_phase.value - d_phase.drift * count / 2),
                             d_chips.data(),
                             (count + 7) / 8 * 8);
    std::array<symbol, block_symbols> symbols;
    const int n_symbols = count / symbol_chips(d_mcs);
    decide(d_chips.data(), n_symbols, d_mcs, symbols.data());
    store({ symbols.data(), static_cast<std::size_t>(n_symbols) });
    track(count);
}

//! Keeps the bits of \p symbols, and makes their chips.
void demodulator::store(span<const symbol> symbols)
{
    const int size = symbol_chips(d_mcs);
    std::size_t bit = 8 * d_octets.size() - d_symbols_left * symbol_bits(d_mcs);
    for (std::size_t i = 0; i < symbols.size(); ++i, bit += symbol_bits(d_mcs)) {
        d_octets[bit / 8] |= d_coder.decode(symbols[i], d_mcs) << bit % 8;
        spread(symbols[i], d_mcs, &d_decided[i * size]);
        if (d_keep_points) {
            const gr_complex sum =
                kernels::correlate(&d_chips[i * size], &d_decided[i * size], size);
            d_points.push_back(times(sum, quarter_turns[symbols[i].phase]) /
                               static_cast<float>(size));
        }
    }
    d_symbols_left -= static_cast<int>(symbols.size());
}

// Compares a block of chips with the decisions. The angle of their correlation is the
// phase error, and the energy that it leaves unexplained gives the EVM. The phase and
// timing errors each drive a second-order loop.
void demodulator::track(int count)
{
    const gr_complex* chips = d_chips.data();
    const gr_complex* decided = d_decided.data();
    const gr_complexd match = kernels::correlate(chips, decided, count);
    const double energy = kernels::correlate(chips, chips, count).real();
    const double signal = std::norm(match) / count;
    d_signal_energy += signal;
    d_error_energy += std::max(energy - signal, 0.0);
    // Noise alone matches the best of 256 words with about half of its energy.
    const bool is_faded = signal < 0.16 * count && signal <= 0.65 * energy;
    d_faded = is_faded ? d_faded + count : 0;

    // Mueller and Mueller: a chip that is read too early holds more of the one before.
    const gr_complex skew = kernels::correlate(chips + 1, decided, count - 1) -
                            kernels::correlate(chips, decided + 1, count - 1);
    const double lateness = std::clamp(
        skew.real() / (timing_slope * std::sqrt(signal * count) + 1e-9), -0.5, 0.5);
    const double turn = std::arg(match);
    const int full = block_symbols * symbol_chips(d_mcs);
    const double weight = static_cast<double>(count) / full;

    d_phase.value +=
        (d_equalizer.frequency() + d_phase.drift) * count + phase_gain * weight * turn;
    d_phase.drift += phase_drift_gain * weight * turn / full;
    d_time.value +=
        ((1 + d_time.drift) * count + time_gain * weight * lateness) * samples_per_chip;
    d_time.drift = std::clamp(d_time.drift + time_drift_gain * weight * lateness / full,
                              -most_clock_offset,
                              most_clock_offset);
}

void demodulator::report(received_packet& packet)
{
    d_scrambler.descramble(d_octets);
    packet.psdu = std::move(d_octets);
    packet.constellation = std::move(d_points);
    packet.cfo = (d_equalizer.frequency() + d_phase.drift) * chip_rate / (2 * M_PI);
    packet.evm = 10 * std::log10(d_error_energy / (d_signal_energy + 1e-30) + 1e-10);
    d_equalizer.report(packet);
}

} // namespace gr::wlan::dsss
