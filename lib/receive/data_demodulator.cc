// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/data_demodulator.h"

#include <gnuradio/wlan/formats/signal_fields.h>
#include <volk/volk.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! The symbols between updates of the clock. 40 ppm move them by 0.05 of a sample.
constexpr int clock_run = 16;

} // namespace

data_demodulator::data_demodulator(symbol_reader& reader,
                                   int max_iterations,
                                   bool keep_points)
    : d_reader(reader), d_keep_points(keep_points), d_decoder({ max_iterations })
{
}

void data_demodulator::begin(int length,
                             const phy_mode& mode,
                             const channel_estimate& channel)
{
    d_length = length;
    d_mode = mode;
    d_channel = channel;
    const ppdu_timing timing = ppdu_timing::from_mode(length, mode);
    d_n_sym = timing.n_sym;
    d_guard = d_reader.samples(mode.short_gi ? 8 : 16);
    d_period = d_guard + d_reader.size();
    const int n_samples = d_reader.samples(timing.n_samples * 20 / mode.bandwidth);
    d_first_guard_end = n_samples - d_n_sym * d_period + d_guard;
    d_spectra.resize(std::max<std::size_t>(d_spectra.size(), d_n_sym * d_reader.size()));
    d_symbols.resize(d_n_sym);
    d_pilots.prepare(mode, channel, d_n_sym);
    d_soft.resize(d_n_sym * mode.n_cbps());
}

double data_demodulator::centre(double index) const
{
    return d_first_guard_end + index * d_period + d_reader.size() / 2.0;
}

int data_demodulator::last_time(int n_samples,
                                const phy_mode& mode,
                                const channel_estimate& channel) const
{
    const int guard = d_reader.samples(mode.short_gi ? 8 : 16);
    return n_samples - channel.profile.window_advance(guard) +
           static_cast<int>(std::lround(clock_tracker::max_rate * n_samples));
}

//! Leaves the spectra corrected for the clock and for the reader's carrier.
void data_demodulator::transform_all()
{
    const int advance = d_channel.profile.window_advance(d_guard);
    const int size = d_reader.size();
    clock_tracker clock(d_pilots, d_channel, size);
    d_advances.clear();
    for (int first = 0; first < d_n_sym; first += clock_run) {
        const int count = std::min(clock_run, d_n_sym - first);
        const double time = centre(first + (count - 1) / 2.0);
        const double delay = clock.delay(time);
        const int moved = advance - static_cast<int>(std::lround(delay));
        d_advances.push_back(moved);
        for (int index = first; index < first + count; ++index) {
            d_reader.transform(guard_end(index) - moved, spectrum_of(index));
        }
        clock.add(
            spectrum_of(first), first, count, d_reader.window_ramp(moved + delay), time);
    }

    // Every symbol gains from what the last ones told about the clock.
    const tone_row step =
        advancing_ramp(size, clock.delay(centre(1)) - clock.delay(centre(0)));
    const gr_complex carrier_step = phasor(-d_reader.carrier().frequency * d_period);
    for (int first = 0; first < d_n_sym; first += clock_run) {
        const int moved = d_advances[first / clock_run];
        tone_row ramp = d_reader.window_ramp(moved + clock.delay(centre(first)));
        gr_complex turn = d_reader.carrier_turn(guard_end(first) - moved);
        for (int index = first; index < std::min(first + clock_run, d_n_sym); ++index) {
            gr_complex* tones = spectrum_of(index);
            kernels::multiply_scaled(tones, ramp.data(), turn, tones, size);
            volk_32fc_x2_multiply_32fc(ramp.data(), ramp.data(), step.data(), size);
            turn = times(turn, carrier_step);
        }
    }
}

void data_demodulator::follow_pilots()
{
    d_phase.track(d_spectra.data(), d_n_sym, d_reader.size(), d_pilots, d_channel.noise);
    d_channel.add_noise(d_phase.error_energy(), d_phase.error_count());
}

void data_demodulator::demap_and_decode()
{
    d_demapper.prepare(d_mode, d_channel);
    d_points.clear();
    const int n_cbps = d_mode.n_cbps();
    for (int index = 0; index < d_n_sym; ++index) {
        const int partner = index ^ d_mode.stbc;
        d_demapper.demap(d_symbols[index],
                         d_symbols[partner],
                         partner < index,
                         &d_soft[index * n_cbps]);
        if (d_keep_points) {
            d_demapper.append_points(d_points);
        }
    }
    d_data = &d_decoder.decode(span<const std::int8_t>(d_soft), d_length, d_mode);
}

void data_demodulator::decode(int length,
                              const phy_mode& mode,
                              const channel_estimate& channel)
{
    begin(length, mode, channel);
    transform_all();
    follow_pilots();
    for (int index = 0; index < d_n_sym; ++index) {
        d_symbols[index] = { spectrum_of(index), d_phase.correction(index) };
    }
    demap_and_decode();
}

bool data_demodulator::decode_again()
{
    if (!d_refiner.refine(*d_data, d_mode, d_symbols, d_channel)) {
        return false;
    }
    demap_and_decode();
    return true;
}

void data_demodulator::decode_ideal(int length,
                                    const phy_mode& mode,
                                    const channel_estimate& channel)
{
    begin(length, mode, channel);
    for (int index = 0; index < d_n_sym; ++index) {
        const tone_row tones = d_reader.read(guard_end(index), 0);
        std::copy_n(tones.begin(), d_reader.size(), spectrum_of(index));
        d_symbols[index] = { spectrum_of(index), 1 };
    }
    follow_pilots(); // Only for the noise, by which the soft bits are scaled.
    demap_and_decode();
}

double data_demodulator::frequency() const
{
    return d_reader.carrier().frequency + d_phase.slope() / d_period;
}

std::optional<int> data_demodulator::first_below(double power) const
{
    for (int index = 0; index < d_n_sym; ++index) {
        if (energy_of(d_symbols[index].tones, d_reader.size()) < power) {
            return guard_end(index);
        }
    }
    return std::nullopt;
}

} // namespace gr::wlan
