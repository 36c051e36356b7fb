// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/data_demodulator.h"

#include <gnuradio/wlan/ofdm/signal_fields.h>
#include <volk/volk.h>

#include <algorithm>
#include <limits>

namespace gr::wlan {
namespace {

//! The symbols between updates of the clock. 40 ppm move them by 0.05 of a sample.
constexpr int clock_run = 16;

} // namespace

data_demodulator::data_demodulator(symbol_reader& reader, int max_iterations)
    : d_reader(reader), d_decoder({ max_iterations })
{
}

void data_demodulator::begin(int length, const phy_mode& mode)
{
    const ppdu_timing timing = ppdu_timing::from_mode(length, mode);
    d_n_sym = timing.n_sym;
    d_guard = d_reader.samples(mode.short_gi ? 8 : 16);
    d_period = d_guard + d_reader.size();
    const int n_samples = d_reader.samples(timing.n_samples * 20 / mode.bandwidth);
    d_first_guard_end = n_samples - d_n_sym * d_period + d_guard;
    d_spectra.resize(std::max<std::size_t>(d_spectra.size(), d_n_sym * d_reader.size()));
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
void data_demodulator::transform_all(const channel_estimate& channel, int advance)
{
    const int size = d_reader.size();
    clock_tracker clock(d_pilots, channel, size);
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

template <typename Turn>
void data_demodulator::demap_all(const phy_mode& mode,
                                 const Turn& turn,
                                 std::vector<gr_complex>* points)
{
    const int n_cbps = mode.n_cbps();
    for (int index = 0; index < d_n_sym; ++index) {
        const int partner = index ^ mode.stbc;
        d_demapper.demap({ spectrum_of(index), turn(index) },
                         { spectrum_of(partner), turn(partner) },
                         partner < index,
                         &d_soft[index * n_cbps]);
        if (points != nullptr) {
            d_demapper.append_points(*points);
        }
    }
}

const decoded_data& data_demodulator::decode(int length,
                                             const phy_mode& mode,
                                             const channel_estimate& channel,
                                             std::vector<gr_complex>* points)
{
    begin(length, mode);
    d_pilots.prepare(mode, channel, d_n_sym);
    transform_all(channel, channel.profile.window_advance(d_guard));
    d_phase.track(d_spectra.data(), d_n_sym, d_reader.size(), d_pilots, channel.noise);
    d_demapper.prepare(mode, channel);
    demap_all(
        mode, [&](int index) { return d_phase.correction(index); }, points);
    return d_decoder.decode(span<const std::int8_t>(d_soft), length, mode);
}

const decoded_data& data_demodulator::decode_ideal(int length,
                                                   const phy_mode& mode,
                                                   const channel_estimate& channel)
{
    begin(length, mode);
    for (int index = 0; index < d_n_sym; ++index) {
        const tone_row tones = d_reader.read(guard_end(index), 0);
        std::copy_n(tones.begin(), d_reader.size(), spectrum_of(index));
    }
    d_demapper.prepare(mode, channel);
    demap_all(
        mode, [](int) { return gr_complex(1); }, nullptr);
    return d_decoder.decode(span<const std::int8_t>(d_soft), length, mode);
}

double data_demodulator::frequency() const
{
    return d_reader.carrier().frequency + d_phase.slope() / d_period;
}

double data_demodulator::noise(const channel_estimate& channel) const
{
    return (channel.noise * static_cast<double>(channel.noise_count) +
            std::max(0.0, d_phase.error_energy())) /
           (channel.noise_count + d_phase.error_count());
}

float data_demodulator::least_power() const
{
    const int size = d_reader.size();
    float least = std::numeric_limits<float>::max();
    for (int index = 0; index < d_n_sym; ++index) {
        least = std::min(least, energy_of(&d_spectra[index * size], size));
    }
    return least;
}

} // namespace gr::wlan
