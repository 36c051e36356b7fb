// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/symbol_tracker.h"

#include "formats/legacy_preamble.h"
#include "receive/channel_estimator.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::wlan {

int symbol_tracker::last_time(const packet_signal& signal,
                              const packet_plan& plan,
                              const channel_estimate& channel)
{
    const int end = signal.samples_in(plan.duration_ns());
    const int guard = signal.samples_in(plan.data_field().guard_ns);
    // With long symbols, the paths may be found anew in a midamble or a second reading.
    const int advance = plan.data_field().period_ns > legacy_period_ns
                            ? -path_reach(signal.samples_in(legacy_period_ns))
                            : channel.profile.window_advance(guard);
    return end - advance + static_cast<int>(std::lround(clock_tracker::max_rate * end));
}

void symbol_tracker::begin_stretch(const packet_signal& signal,
                                   const packet_plan& plan,
                                   const packet_field& data,
                                   const channel_estimate& channel)
{
    const int size = channel.response.size();
    const std::size_t n_sym = plan.users[0].sizes.n_sym;
    d_first = data.first_symbol;
    d_stride = signal.antennas() * size;
    d_spectra.resize(std::max(d_spectra.size(), n_sym * d_stride));
    d_pilots.prepare(plan, channel, d_first);
    d_symbols.resize(d_first + data.n_symbols);
    const int guard_end = signal.samples_in(data.start_ns + data.guard_ns);
    const int period = signal.samples_in(data.symbol_ns);
    for (int index = 0; index < data.n_symbols; ++index) {
        symbol(index) = { spectra_of(index), 1, guard_end + index * period };
    }
    // The clock is updated after each run, in which 40 ppm add up to a tenth of a sample.
    const int longest_run = std::clamp(2048 / size, 2, 16);
    d_runs.clear();
    for (int done = 0; done < data.n_symbols; done += longest_run) {
        d_runs.push_back({ done, std::min(longest_run, data.n_symbols - done), 0 });
    }
}

//! Leaves the spectra corrected for the clock, and for the carrier as the preamble showed
//! it. \returns the clock's rate.
double symbol_tracker::follow_clock(const packet_signal& signal,
                                    const packet_field& data,
                                    const channel_estimate& channel,
                                    bool patient)
{
    symbol_reader reader(signal, data.period_ns);
    const int size = reader.size();
    const int period = signal.samples_in(data.symbol_ns);
    const int advance = channel.profile.window_advance(signal.samples_in(data.guard_ns));
    const auto centre = [&](const run& r) { return symbol(r.first).time + size / 2.0; };
    clock_tracker clock(d_pilots, channel);
    presence_test presence(d_pilots, channel);
    for (run& r : d_runs) {
        if (presence.lost() && !patient) {
            break;
        }
        d_pilots.extend(r.first + r.count);
        const double time = centre(r) + period * (r.count - 1) / 2.0;
        const double delay = clock.delay(time);
        r.advance = advance - static_cast<int>(std::lround(delay));
        for (int index = r.first; index < r.first + r.count; ++index) {
            reader.transform(symbol(index).time - r.advance, spectra_of(index));
        }
        clock.add(spectra_of(r.first),
                  r.first,
                  r.count,
                  advancing_ramp(size, r.advance + delay),
                  time);
        presence.add(spectra_of(r.first), r.first, r.count);
    }
    while (presence.lost() && d_runs.back().first >= presence.last_seen()) {
        d_symbols.resize(d_first + d_runs.back().first);
        d_runs.pop_back();
    }

    // Every symbol gains from what the last ones told about the clock.
    const tone_row step = advancing_ramp(size, clock.delay(period) - clock.delay(0));
    const gr_complex carrier_step = phasor(-signal.carrier.frequency * period);
    for (const run& r : d_runs) {
        tone_row ramp = advancing_ramp(size, r.advance + clock.delay(centre(r)));
        gr_complex turn = signal.carrier.turn(symbol(r.first).time - r.advance);
        gr_complex* tones = spectra_of(r.first);
        for (int left = r.count; left > 0; --left) {
            for (const gr_complex* end = tones + d_stride; tones != end; tones += size) {
                kernels::multiply_scaled(tones, ramp.data(), turn, tones, size);
            }
            if (left > 1) {
                volk_32fc_x2_multiply_32fc(ramp.data(), ramp.data(), step.data(), size);
            }
            turn = times(turn, carrier_step);
        }
    }
    return clock.rate();
}

noise_estimate symbol_tracker::follow_phase(noise_estimate noise)
{
    d_phase.track(spectra_of(0), count(), d_stride, d_pilots, noise.variance);
    noise.add(d_phase.error_energy(), d_phase.error_count());
    return noise;
}

tracked_field symbol_tracker::track_stretch(const packet_signal& signal,
                                            const packet_plan& plan,
                                            const packet_field& data,
                                            const channel_estimate& channel,
                                            bool patient)
{
    begin_stretch(signal, plan, data, channel);
    const double clock_rate = follow_clock(signal, data, channel, patient);
    const noise_estimate noise = follow_phase(channel.noise);
    for (int index = 0; index < count(); ++index) {
        symbol(index).turn = d_phase.correction(index);
    }
    const int period = signal.samples_in(data.symbol_ns);
    tracked_field field{ d_symbols,
                         noise,
                         signal.carrier.frequency + d_phase.slope() / period };
    field.clock_rate = clock_rate;

    // The sender's distortion raises the pilots' error too, but does not make it grow.
    const int n_sym = count();
    const int n_early = std::min(8, n_sym / 4);
    const double early =
        std::max<double>(channel.noise.variance, d_phase.mean_error(0, n_early));
    const double late = d_phase.mean_error(n_sym / 2, n_sym);
    if (n_sym * d_pilots.tones().size() >= 64 && n_sym >= 8 && late > 2 * early) {
        field.moving = true;
        field.noise.variance = static_cast<float>(early);
    }
    return field;
}

tracked_field symbol_tracker::track(const packet_signal& signal,
                                    const packet_plan& plan,
                                    const channel_estimate& channel,
                                    bool patient)
{
    const packet_field* data = &plan.data_field();
    tracked_field field = track_stretch(signal, plan, *data, channel, patient);
    int n_moving = field.moving ? 1 : 0;
    for (++data; data <= &plan.fields.back(); ++data) {
        const bool follows = data->first_symbol == static_cast<int>(d_symbols.size());
        if (data->kind != field_kind::data || !follows) {
            continue;
        }
        channel_estimate fresh = estimate_midamble(
            signal,
            plan,
            *data,
            field.midambles.empty() ? channel : field.midambles.back().second);
        const tracked_field stretch = track_stretch(signal, plan, *data, fresh, patient);
        fresh.noise = stretch.noise;
        field.midambles.emplace_back(data->first_symbol, std::move(fresh));
        // Each stretch has an equal say.
        const auto n_stretches = static_cast<int>(field.midambles.size()) + 1;
        field.frequency += (stretch.frequency - field.frequency) / n_stretches;
        field.clock_rate += (stretch.clock_rate - field.clock_rate) / n_stretches;
        n_moving += stretch.moving ? 1 : 0;
        field.moving = 2 * n_moving > n_stretches;
        field.symbols = d_symbols;
    }
    return field;
}

tracked_field symbol_tracker::read_steady(const packet_signal& signal,
                                          const packet_plan& plan,
                                          const channel_estimate& channel)
{
    symbol_reader reader(signal, plan.data_field().period_ns);
    noise_estimate noise = channel.noise;
    for (const packet_field& data : plan.fields) {
        if (data.kind == field_kind::data) {
            begin_stretch(signal, plan, data, channel);
            d_pilots.extend(count());
            for (int index = 0; index < count(); ++index) {
                reader.transform(symbol(index).time, spectra_of(index));
            }
            // The pilots give only the noise, by which the soft bits are scaled.
            noise = follow_phase(noise);
        }
    }
    return { d_symbols, noise, 0 };
}

} // namespace gr::wlan
