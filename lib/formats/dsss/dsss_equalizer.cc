// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/dsss_equalizer.h"

#include "base/decibels.h"
#include "formats/dsss/dsss_pulse.h"
#include "formats/dsss/dsss_symbols.h"
#include "ofdm/phasors.h"

#include <algorithm>

namespace gr::wlan::dsss {
namespace {

constexpr int most_known = 64;

//! Those of L-LTF, so that `csi` has the same shape as in a non-HT packet.
constexpr int n_tones = 52;
constexpr int tone_at(int index)
{
    return index - n_tones / 2 + (index < n_tones / 2 ? 0 : 1);
}

//! Appends the response at each tone, of \p taps that are half a chip apart, from
//! \p Early chips ahead of time zero on.
template <int Early, std::size_t Size>
void append_tones(const std::array<gr_complex, Size>& taps, std::vector<gr_complex>& to)
{
    static const auto turns = [] {
        std::array<std::array<gr_complex, Size>, n_tones> all;
        for (int i = 0; i < n_tones; ++i) {
            const double step =
                M_PI * tone_at(i) * received_packet().tone_spacing / chip_rate;
            for (std::size_t tap = 0; tap < Size; ++tap) {
                all[i][tap] = phasor(step * (static_cast<int>(tap) - 2 * Early)) / 2.0F;
            }
        }
        return all;
    }();
    for (const auto& row : turns) {
        to.push_back(kernels::correlate(taps.data(), row.data(), Size));
    }
}

} // namespace

std::int64_t chip_equalizer::reach(double time) const
{
    const double last = time + (later_chips + 0.5) * samples_per_chip;
    return d_origin + static_cast<std::int64_t>(std::floor(last)) + pulse_filter::after +
           2;
}

void chip_equalizer::sample(const sample_store& samples,
                            std::int64_t end,
                            double time,
                            int count,
                            branch_set& branches)
{
    const double first_time = time - earlier_chips * samples_per_chip;
    const double skipped = std::floor(first_time) - pulse_filter::before;
    const std::int64_t first = d_origin + static_cast<std::int64_t>(skipped);
    const std::int64_t size = reach(time + (count - 1) * samples_per_chip) - first;
    const auto heard = static_cast<int>(std::clamp<std::int64_t>(end - first, 0, size));
    d_scaled.resize(size);
    std::fill(d_scaled.begin() + heard, d_scaled.end(), gr_complex());
    branches.resize(2 * samples.antennas());
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        d_levels[antenna].apply(
            samples.at(first, antenna), heard, tight_limit, d_scaled.data());
        for (int half = 0; half < 2; ++half) {
            std::vector<gr_complex>& branch = branches[2 * antenna + half];
            branch.resize(count + n_lags + 16);
            interpolating_filter().read(d_scaled.data(),
                                        first_time - skipped +
                                            half * samples_per_chip / 2,
                                        samples_per_chip,
                                        branch.data(),
                                        count + n_lags - 1);
        }
    }
}

//! Measures DC and gain over the known symbols. The search's rough levels are applied
//! first, so that impulses can be left out.
void chip_equalizer::measure_levels(const sample_store& samples,
                                    const found_preamble& preamble)
{
    const int count = preamble.n_known * barker_samples / 16 * 16;
    d_scaled.resize(count);
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        const antenna_level& rough = preamble.levels[antenna];
        rough.apply(samples.at(preamble.end - count, antenna),
                    count,
                    loose_limit,
                    d_scaled.data());
        const antenna_level rest = antenna_level::of(d_scaled.data(), count);
        d_levels[antenna] =
            rest.gain > 0
                ? antenna_level{ rough.dc + rest.dc / rough.gain, rough.gain * rest.gain }
                : rest;
    }
}

/*!
 * The carrier offset, from the phase step between known symbols. Neighbours give a coarse
 * value with a wide range. Symbols 6 apart, and then two thirds of the known run apart,
 * refine it.
 */
double chip_equalizer::measure_frequency() const
{
    const int n_symbols = static_cast<int>(d_known.size()) / barker_chips;
    const int gaps[] = { 1, 6, 2 * n_symbols / 3 };
    std::array<gr_complex, std::size(gaps)> turns{};
    std::array<gr_complex, most_known> symbols;
    for (std::size_t branch = 0; branch < d_training.size(); branch += 2) {
        const gr_complex* chips = &d_training[branch][earlier_chips];
        symbols = {};
        for (std::size_t i = 0; i < d_known.size(); ++i) {
            symbols[i / barker_chips] += chips[i] * d_known[i].real();
        }
        for (std::size_t i = 0; i < turns.size(); ++i) {
            turns[i] +=
                kernels::correlate(&symbols[gaps[i]], &symbols[0], n_symbols - gaps[i]);
        }
    }
    double step = 0;
    for (std::size_t i = 0; i < turns.size(); ++i) {
        step += std::arg(times(turns[i], phasor(-step * gaps[i]))) / gaps[i];
    }
    return step / barker_chips;
}

// Rebuilds the preamble's last chips from the bits that the search read, and gives them
// the measured carrier offset. The taps are the least-squares filter from the received
// samples to those chips, scaled to a gain of 1.
void chip_equalizer::train(const sample_store& samples, const found_preamble& preamble)
{
    d_origin = preamble.end;
    measure_levels(samples, preamble);

    // Backwards, from a phase of 0 in the last symbol of the SFD.
    const int count = preamble.n_known * barker_chips;
    d_known.resize(count);
    symbol known;
    for (int i = 0; i < preamble.n_known; ++i) {
        spread(known, 0, &d_known[count - (i + 1) * barker_chips]);
        known.phase ^= 2 * (preamble.sent >> i & 1);
    }
    sample(samples,
           preamble.header_end(),
           (0.5 - count) * samples_per_chip,
           count,
           d_training);
    d_frequency = measure_frequency();
    const gr_complexd step = std::polar(1.0, d_frequency);
    gr_complexd carrier = 1;
    for (gr_complex& chip : d_known) {
        chip = chip.real() * gr_complex(carrier);
        carrier = times(carrier, step);
    }

    std::array<const gr_complex*, 2 * max_antennas> series{};
    for (std::size_t branch = 0; branch < d_training.size(); ++branch) {
        series[branch] = d_training[branch].data();
    }
    // The ridge holds the gain down outside the signal's band, where there is no noise.
    d_fit.prepare({ series.data(), d_training.size() }, n_lags, count, 3e-4);
    d_taps.resize(d_training.size() * n_lags);
    const double error = d_fit.solve(d_known.data(), d_taps.data());
    for (gr_complex& tap : d_taps) {
        tap /= static_cast<float>(std::max(1 - error, 0.01)); // Least squares shrinks.
    }
}

void chip_equalizer::read(const sample_store& samples,
                          std::int64_t end,
                          double time,
                          int count,
                          gr_complex* chips)
{
    sample(samples, end, time, count, d_branches);
    const int padded = (count + 15) / 16 * 16;
    std::fill_n(chips, padded, gr_complex());
    for (std::size_t branch = 0; branch < d_branches.size(); ++branch) {
        kernels::filter_add(
            d_branches[branch].data(), &d_taps[branch * n_lags], n_lags, chips, padded);
    }
}

// The channel is a least-squares fit from the known chips to the received samples. The
// energy of its taps is the signal's power, and the fit's error is the noise.
void chip_equalizer::report(received_packet& packet)
{
    for (int i = 0; i < n_tones; ++i) {
        packet.csi_tones.push_back(tone_at(i));
    }
    const gr_complex* const known = d_known.data();
    d_fit.prepare(
        { &known, 1 }, n_lags, static_cast<int>(d_known.size()) - n_lags + 1, 0);
    packet.antennas = static_cast<int>(d_training.size()) / 2;
    double signal = 0, noise = 0, power = 0;
    for (int antenna = 0; antenna < packet.antennas; ++antenna) {
        const double gain = d_levels[antenna].gain;
        const double scale = gain > 0 ? 1 / gain : 0;
        std::array<gr_complex, 2 * n_lags> response; // By half chips of delay.
        for (int half = 0; half < 2; ++half) {
            std::array<gr_complex, n_lags> taps;
            noise += d_fit.solve(&d_training[2 * antenna + half][2 * earlier_chips],
                                 taps.data());
            const double energy =
                kernels::correlate(taps.data(), taps.data(), n_lags).real();
            signal += energy;
            power += energy * scale * scale / 2;
            for (int lag = 0; lag < n_lags; ++lag) {
                response[2 * (n_lags - 1 - lag) + half] =
                    taps[lag] * static_cast<float>(scale);
            }
        }
        append_tones<later_chips>(response, packet.csi_raw);
        if (antenna == 0) {
            packet.csi = packet.csi_raw;
            for (int lag = later_chips; lag < n_lags; ++lag) {
                packet.impulse_response.push_back(response[2 * lag]);
            }
        }
    }
    packet.power = in_decibels(power / packet.antennas);
    packet.snr = in_decibels(signal / (noise + 1e-6 * signal + 1e-30));
}

} // namespace gr::wlan::dsss
