// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/channel_estimator.h"

#include "formats/legacy_preamble.h"
#include "receive/channel_interpolator.h"
#include "receive/channel_smoother.h"
#include "receive/summed_pilots.h"

namespace gr::wlan {
namespace {

template <typename Turn>
void turn_each_stream(const packet_plan& plan, channel_estimate& channel, Turn turn)
{
    const packet_field& data = plan.data_field();
    for (int antenna = 0; antenna < channel.response.antennas(); ++antenna) {
        for (int stream = 0; stream < channel.response.streams(); ++stream) {
            turn(channel.band.of(channel.response.row(antenna, stream)),
                 data.shifts_ns[stream] * plan.bandwidth / 1000.0,
                 data.rotation);
        }
    }
}

//! The training symbols that serve a run of \p data.
span<const packet_field> training_of(const packet_plan& plan, const packet_field& data)
{
    const auto is_training = [](const packet_field& field) {
        return field.kind == field_kind::stream_training;
    };
    const auto front = std::make_reverse_iterator(plan.fields.data());
    const auto last = std::find_if(std::make_reverse_iterator(&data), front, is_training);
    const auto before = std::find_if_not(last, front, is_training);
    return { before.base(), static_cast<std::size_t>(before - last) };
}

//! The tones that a \p channel has of a user, which are fewer before interpolation.
sounded_tones tones_in(const channel_estimate& channel, const user_plan& user)
{
    const tone_plan* plan = user.layout.tones;
    return { plan, std::max(1, plan->size / channel.band.size), !channel.summed_pilots };
}

//! Calls visit(value, stream) for the response on each pilot tone.
template <typename Visit>
void each_pilot(const packet_plan& plan,
                const channel_estimate& channel,
                channel_response& response,
                Visit visit)
{
    for (const user_plan& user : plan.users) {
        const int step = tones_in(channel, user).step;
        for (const branch& b : channel.branches) {
            for (int stream = 0; stream < response.streams(); ++stream) {
                for (const int tone : user.layout.tones->pilots) {
                    if (tone % step == 0) {
                        visit(response.row(b.antenna, stream)[b.first + tone / step],
                              stream);
                    }
                }
            }
        }
    }
}

//! Adds the paths of every antenna and stream.
delay_profile find_all_paths(const packet_plan& plan,
                             const channel_estimate& channel,
                             float noise,
                             int reach)
{
    channel_response response = channel.response;
    if (channel.summed_pilots) {
        each_pilot(plan, channel, response, [](gr_complex& value, int) { value = 0; });
    }
    delay_profile all;
    for (int antenna = 0; antenna < response.antennas(); ++antenna) {
        for (int stream = 0; stream < response.streams(); ++stream) {
            find_paths(response.row(antenna, stream), noise, reach, all);
        }
    }
    return all;
}

//! Sets each stream's response as it is measured, without cyclic shift and rotation.
void measure_streams(const packet_signal& signal,
                     const packet_plan& plan,
                     span<const packet_field> training,
                     int advance,
                     channel_estimate& channel)
{
    symbol_reader reader(signal, training[0].period_ns);
    channel.response = { signal.antennas(), plan.n_chains, reader.size() };
    channel.mean_time = 0;
    const auto count = static_cast<float>(training.size());
    for (const packet_field& field : training) {
        const int guard_end = signal.samples_in(field.start_ns + field.guard_ns);
        const tone_row spectra = reader.read(guard_end, advance);
        channel.mean_time += (guard_end + reader.size() / 2.0) / count;
        const float gain = plan.data_field().scale / field.scale / count;
        for (const branch& b : channel.branches) {
            const gr_complex* received = &spectra[b.place];
            for (int stream = 0; stream < plan.n_chains; ++stream) {
                const gr_complex factor = gain * std::conj(field.factor(stream));
                gr_complex* response = channel.at(b, stream);
                for (std::size_t i = 0; i < field.tones.size(); ++i) {
                    response[i] += times(times_conj(received[i], field.tones[i]), factor);
                }
            }
        }
    }
    remove_data_shifts(plan, channel);
    channel.summed_pilots = training[0].shared_pilots && plan.n_chains > 1;
    if (channel.summed_pilots) {
        each_pilot(plan, channel, channel.response, [](gr_complex& value, int stream) {
            value = stream == 0 ? value : 0;
        });
    }
    channel.raw = channel.response;
}

void smooth_streams(const packet_plan& plan, float noise, channel_estimate& channel)
{
    for (const user_plan& user : plan.users) {
        smooth_user(user, noise, channel);
    }
}

/*!
 * Adds the legacy symbols to a lone training symbol, if they went through the same
 * channel. They do not where the sender shifts or steers several antennas.
 */
bool merge_legacy(const packet_plan& plan,
                  const legacy_training& legacy,
                  channel_estimate& channel)
{
    const int size = channel.response.all().size();
    gr_complex* response = channel.response.all().data();
    const gr_complex* sum = legacy.sum().data();
    const float noise = channel.noise.variance;
    const auto count = static_cast<float>(legacy.count());
    const float ratio = plan.data_field().scale /
                        tone_scale(plan, legacy_tones().n_tone() * plan.bandwidth / 20);
    const gr_complex scale =
        ratio / count * direction(inner_product(response, sum, size));
    float difference = 0;
    float n_shared = 0;
    for (int i = 0; i < size; ++i) {
        if (sum[i] != gr_complex() && response[i] != gr_complex()) {
            difference += std::norm(response[i] - times(sum[i], scale));
            ++n_shared;
        }
    }
    if (difference >= 1.6F * (1 + 1 / count) * noise * n_shared) {
        return false;
    }
    // The tones that the legacy fields lack would be far noisier than the rest, unless
    // smoothed first.
    const tone_row unsmoothed = channel.response.all();
    const gr_complex* measured = unsmoothed.data();
    smooth_streams(plan, noise, channel);
    for (int i = 0; i < size; ++i) {
        if (sum[i] != gr_complex() && measured[i] != gr_complex()) {
            response[i] = (measured[i] + count * times(sum[i], scale)) / (count + 1);
        }
    }
    smooth_streams(plan, noise / (count + 1), channel);
    channel.mean_time = (channel.mean_time + count * legacy.mean_time()) / (count + 1);
    return true;
}

void set_band(tone_band band, int antennas, int size, channel_estimate& channel)
{
    channel.band = band;
    channel.branches = branches_in(band, band.size, antennas, size);
}

//! Gives a channel from a 1x or 2x LTF \p step times the tones.
void interpolate(const packet_plan& plan,
                 int step,
                 float noise,
                 channel_estimate& channel)
{
    const int antennas = channel.response.antennas();
    const int size = step * channel.response.size();
    for (channel_response* response : { &channel.response, &channel.raw }) {
        channel_response fine(antennas, plan.n_chains, size);
        for (const user_plan& user : plan.users) {
            for (const branch& b : channel.branches) {
                for (int stream = 0; stream < user.layout.n_sts(); ++stream) {
                    interpolate_response(&response->row(b.antenna, stream)[b.first],
                                         tones_in(channel, user),
                                         noise,
                                         channel.profile,
                                         size,
                                         &fine.row(b.antenna, stream)[step * b.first]);
                }
            }
        }
        *response = std::move(fine);
    }
    set_band(
        { step * channel.band.first, step * channel.band.size }, antennas, size, channel);
    channel.summed_pilots = false;
}

/*!
 * The channel that some \p training symbols show.
 * \param channel The band in the data's tones, the noise, and the paths found before.
 * \param legacy The legacy fields, if they may be of help.
 */
channel_estimate train(const packet_signal& signal,
                       const packet_plan& plan,
                       span<const packet_field> training,
                       channel_estimate channel,
                       const legacy_training* legacy)
{
    const packet_field& data = plan.data_field();
    const int step = data.period_ns / training[0].period_ns;
    set_band({ channel.band.first / step, channel.band.size / step },
             signal.antennas(),
             signal.samples_in(training[0].period_ns),
             channel);
    const float gain = data.scale / training[0].scale;
    const float noise = channel.noise.variance * gain * gain * static_cast<float>(step) /
                        static_cast<float>(training.size());

    const int guard = signal.samples_in(training[0].guard_ns);
    const int advance = channel.profile.window_advance(guard);
    measure_streams(signal, plan, training, advance, channel);
    if (legacy == nullptr || !merge_legacy(plan, *legacy, channel)) {
        // The legacy fields' cyclic shifts looked like paths, so the timing is found
        // anew.
        const int reach = path_reach(signal.samples_in(legacy_period_ns));
        channel.profile = find_all_paths(plan, channel, noise, reach);
        if (const int better = channel.profile.window_advance(guard); better != advance) {
            measure_streams(signal, plan, training, better, channel);
        }
        smooth_streams(plan, noise, channel);
    }
    if (step > 1) {
        interpolate(plan, step, noise, channel);
    }
    apply_data_shifts(plan, channel);
    if (channel.summed_pilots) {
        smooth_summed_pilots(plan, noise, channel);
    }
    return channel;
}

} // namespace

void smooth_user(const user_plan& user, float noise, channel_estimate& channel)
{
    const sounded_tones tones = tones_in(channel, user);
    const std::size_t size = tones.plan->size / tones.step;
    for (const branch& b : channel.branches) {
        for (int stream = 0; stream < user.layout.n_sts(); ++stream) {
            smooth_response({ channel.at(b, stream), size },
                            tones.places(),
                            noise,
                            channel.profile,
                            channel.response.size());
        }
    }
}

void apply_data_shifts(const packet_plan& plan, channel_estimate& channel)
{
    turn_each_stream(plan, channel, shift_and_rotate);
}

void remove_data_shifts(const packet_plan& plan, channel_estimate& channel)
{
    turn_each_stream(plan, channel, unshift_and_unrotate);
}

channel_estimate estimate_channel(const packet_signal& signal,
                                  const packet_plan& plan,
                                  const legacy_training& legacy,
                                  const delay_profile& profile)
{
    const packet_field& data = plan.data_field();
    const span<const packet_field> training = training_of(plan, data);
    if (training.empty()) {
        return legacy.estimate(&profile);
    }
    const int finer = data.period_ns / legacy_period_ns;
    const tone_band band =
        legacy.strongest_band(samples_in(legacy_period_ns, plan.bandwidth));
    channel_estimate channel;
    channel.band = { band.first * finer, band.size * finer };
    channel.profile = profile;
    channel.noise = legacy.noise();
    channel.noise.variance /= static_cast<float>(finer);
    const bool may_merge = training.size() == 1 && finer == 1;
    return train(
        signal, plan, training, std::move(channel), may_merge ? &legacy : nullptr);
}

channel_estimate estimate_midamble(const packet_signal& signal,
                                   const packet_plan& plan,
                                   const packet_field& data,
                                   const channel_estimate& before)
{
    return train(signal,
                 plan,
                 training_of(plan, data),
                 { {}, before.band, {}, before.profile, before.noise },
                 nullptr);
}

} // namespace gr::wlan
