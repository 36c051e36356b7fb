// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/packet_decoder.h"

#include "formats/legacy_preamble.h"
#include "formats/packet_receiver.h"
#include "formats/signal_symbols.h"
#include "ofdm/mapper.h"
#include "receive/channel_estimator.h"
#include "receive/packet_report.h"

#include <algorithm>
#include <utility>

namespace gr::wlan {
namespace {

//! A window may end this much later than its symbol on the strongest path.
constexpr int latest_window_ns = 800;

//! Below about 5 dB a signal field is at risk, and gains from a better estimate.
bool is_weak(const channel_estimate& channel)
{
    const auto n_tone =
        static_cast<float>(legacy_tones().n_tone() * channel.branches.size());
    return channel.response.energy() < 3 * n_tone * channel.noise.variance;
}

//! Whether the sender's clock moves the outer tones far enough to disturb the points.
bool tones_leak(const packet_plan& plan,
                const channel_estimate& channel,
                const tracked_field& field)
{
    const double moved = M_PI * field.clock_rate * channel.response.size() / 2;
    int n_bpsc = 1;
    int n_tone = 0;
    for (const user_plan& user : plan.users) {
        n_bpsc = std::max(n_bpsc, user.layout.order->n_bpsc);
        n_tone += user.layout.tones->n_tone() * static_cast<int>(channel.branches.size());
    }
    const double leak = moved * moved / 9; // The mean over the band, for a power of 1.
    return leak * level_power(n_bpsc) > 0.02 &&
           leak * channel.response.energy() > 0.05 * channel.noise.variance * n_tone;
}

} // namespace

packet_decoder::packet_decoder(const receiver_options& options) : d_options(options) {}

void packet_decoder::begin(const packet_signal& signal, bool patient)
{
    d_patient = patient;
    d_signal = signal;
    d_headers.symbols.clear();
    d_readings.clear();
    d_verdict = {};
    await(l_sig_end_ns, &packet_decoder::read_l_sig);
}

packet_decoder::result packet_decoder::await(int ns, result (packet_decoder::*next)())
{
    d_needed = d_signal.samples_in(ns + latest_window_ns);
    d_step = next;
    return {};
}

packet_outcome packet_decoder::outcome_of(int duration_ns,
                                          std::optional<loss> refusal) const
{
    return {
        time_zero(), needed(), refusal, d_verdict.doubt, d_signal.samples_in(duration_ns)
    };
}

void packet_decoder::read_symbol()
{
    const int index = static_cast<int>(d_readings.size());
    const header_reading& reading = d_readings.emplace_back(
        read_header_symbol(d_signal, d_channel, index, d_header_advance, d_verdict.bpsk));
    d_signal.carrier = reading.carrier;
    d_headers.symbols.push_back(reading.symbol);
}

void packet_decoder::learn(int first, const std::vector<spectrum>& sent)
{
    for (const spectrum& tones : sent) {
        const header_reading& reading = d_readings[first++];
        d_legacy->add(reading.spectra, tones, reading.time);
    }
}

packet_decoder::result packet_decoder::read_l_sig()
{
    d_channel = d_legacy.emplace(d_signal).estimate();
    d_header_advance =
        d_channel.profile.window_advance(d_signal.samples_in(legacy_guard_ns));
    read_symbol();
    // The next symbol may be RL-SIG, which a weak L-SIG needs.
    return is_weak(d_channel)
               ? await(l_sig_end_ns + legacy_symbol_ns, &packet_decoder::read_next_symbol)
               : take_l_sig();
}

packet_decoder::result packet_decoder::read_next_symbol()
{
    read_symbol();
    return take_l_sig();
}

packet_decoder::result packet_decoder::take_l_sig()
{
    const std::uint64_t bits = decode_l_sig(d_headers);
    const auto l_sig = parse_l_sig(bits);
    if (!l_sig) {
        return outcome_of(l_sig_end_ns, loss::bad_header);
    }
    d_headers.l_sig = bits;
    std::tie(d_headers.l_mcs, d_headers.l_length) = *l_sig;
    d_headers.bandwidth = 20 * d_channel.band.size / legacy_size;
    learn(0, signal_symbols(bits, 0, { real_axis }));
    d_channel.noise = d_legacy->noise();
    return read_signal_fields();
}

std::optional<loss> packet_decoder::objection(const packet_plan& plan) const
{
    if (!is_wanted(plan.users[0].mode.format, d_options)) {
        return loss::unsupported;
    }
    if (plan.bandwidth > d_signal.bandwidth) {
        return loss::too_wide;
    }
    if (plan.data_field().n_symbols == 0) {
        return loss::soundings;
    }
    for (const user_plan& user : plan.users) {
        if (user.layout.n_ss() > d_signal.antennas()) {
            return loss::more_streams;
        }
    }
    return std::nullopt;
}

//! Drops the users that have too many streams, if any other remains.
void packet_decoder::leave_out_users()
{
    const auto has_too_many = [&](const user_plan& user) {
        return user.layout.n_ss() > d_signal.antennas();
    };
    const std::vector<user_plan>& all = d_verdict.plan->users;
    const std::size_t count = std::count_if(all.begin(), all.end(), has_too_many);
    d_users_left_out = count < all.size() ? static_cast<int>(count) : 0;
    if (d_users_left_out > 0) {
        auto plan = std::make_shared<packet_plan>(*d_verdict.plan);
        auto& users = plan->users;
        users.erase(std::remove_if(users.begin(), users.end(), has_too_many),
                    users.end());
        d_verdict.plan = std::move(plan);
    }
}

packet_decoder::result packet_decoder::read_signal_fields()
{
    if (d_verdict.symbols_needed > 0 && is_weak(d_channel)) {
        d_channel = d_legacy->estimate();
    }
    while (d_readings.size() < d_verdict.symbols_needed) {
        read_symbol();
    }
    if (!d_verdict.extra_tones.empty()) {
        match_extra_tones(d_readings, d_channel, d_verdict.extra_tones, d_headers);
    }
    d_verdict = read_headers(d_headers);
    if (const int count = static_cast<int>(d_verdict.symbols_needed); count > 0) {
        return await(l_sig_start_ns + count * legacy_symbol_ns,
                     &packet_decoder::read_signal_fields);
    }
    const int announced_ns = l_sig_duration_ns(d_headers.l_mcs, d_headers.l_length);
    if (d_verdict.refusal) {
        return outcome_of(announced_ns, d_verdict.refusal);
    }
    leave_out_users();
    const packet_plan& plan = *d_verdict.plan;
    if (const std::optional<loss> reason = objection(plan)) {
        const bool has_channel =
            reason == loss::more_streams || reason == loss::soundings;
        d_verdict.refusal =
            reason == loss::soundings ? reason : d_verdict.declined_as.value_or(*reason);
        if (!(has_channel && d_options.header_only)) {
            return outcome_of(announced_ns, d_verdict.refusal);
        }
    }
    if (plan.fields[1].scale == plan.fields[2].scale) {
        learn(1, d_verdict.sent);
    } else {
        d_legacy.emplace(
            d_signal); // L-SIG is weaker than L-LTF, which looked like noise.
    }
    return await(plan.data_field().start_ns, &packet_decoder::read_training);
}

packet_decoder::result packet_decoder::read_training()
{
    const packet_plan& plan = *d_verdict.plan;
    d_channel = estimate_channel(d_signal, plan, *d_legacy, d_channel.profile);
    if (d_verdict.refusal) {
        packet_outcome outcome = outcome_of(plan.duration_ns(), d_verdict.refusal);
        outcome.header_only =
            report_packet(d_signal, plan, plan.users[0], d_channel, { {}, 1, {} });
        return outcome;
    }
    d_needed = symbol_tracker::last_time(d_signal, plan, d_channel);
    d_step = &packet_decoder::read_data;
    return {};
}

packet_decoder::result packet_decoder::read_data()
{
    const packet_plan& plan = *d_verdict.plan;
    const bool patient = d_patient && plan.users[0].ampdu;
    d_turn ^= 1;
    tracked_field field = d_trackers[d_turn].track(d_signal, plan, d_channel, patient);
    if (plan.data_field().period_ns > legacy_period_ns &&
        tones_leak(plan, d_channel, field)) {
        d_signal.clock_rate = field.clock_rate;
        d_channel = estimate_channel(d_signal, plan, *d_legacy, d_channel.profile);
        field = d_trackers[d_turn].track(d_signal, plan, d_channel, patient);
    }
    packet_outcome outcome = outcome_of(plan.duration_ns());
    outcome.users_left_out = d_users_left_out;
    return tracked_packet{ std::move(outcome),
                           d_signal,
                           d_verdict.plan,
                           std::move(d_channel),
                           std::move(field) };
}

} // namespace gr::wlan
