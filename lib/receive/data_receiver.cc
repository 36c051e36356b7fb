// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/data_receiver.h"

#include "receive/packet_report.h"

#include <utility>

namespace gr::wlan {
namespace {

//! The time of the first symbol that has lost most of the packet's power.
std::optional<int> find_fade(span<const tracked_symbol> symbols,
                             const channel_estimate& channel)
{
    const int size = channel.response.antennas() * channel.response.size();
    const float usual =
        channel.response.energy() + channel.noise.variance * static_cast<float>(size);
    for (const tracked_symbol& symbol : symbols) {
        if (energy_of(symbol.tones, size) < 0.2F * usual) {
            return symbol.time;
        }
    }
    return std::nullopt;
}

} // namespace

data_receiver::data_receiver(const receiver_options& options)
    : d_wants_bad(options.bad_fcs),
      d_decoder(options.max_iterations, options.constellation)
{
}

//! After errors in a still channel, it decodes again with the channel that the data
//! gives.
checked_psdu data_receiver::decode_user(const tracked_packet& packet,
                                        const user_plan& user)
{
    const tracked_field& field = packet.field;
    const bool all_or_nothing = !user.ampdu && !d_wants_bad;
    if (all_or_nothing && static_cast<int>(field.symbols.size()) < user.sizes.n_sym) {
        return { {}, {} };
    }
    const auto decode = [&](const channel_estimate& channel) {
        return d_decoder.decode(*packet.plan, user, field, channel, all_or_nothing);
    };
    const auto check = [&](const channel_estimate& channel, const decoded_user& decoded) {
        received_packet report =
            report_packet(packet.signal, *packet.plan, user, channel, decoded);
        report.psdu.resize(user.sizes.psdu_length);
        return checked_psdu(std::move(report), user.ampdu);
    };
    const decoded_user decoded = decode(packet.channel);
    checked_psdu first = check(packet.channel, decoded);
    d_retry_credit = std::min(d_retry_credit + 1, most_retry_credit);
    if (first.n_bad() == 0 || field.moving || !field.midambles.empty() ||
        d_retry_credit < retry_cost) {
        return first;
    }
    d_retry_credit -= retry_cost;
    const auto refined =
        d_refiner.refine(user, decoded.data, field.symbols, packet.channel);
    if (!refined) {
        return first;
    }
    checked_psdu second = check(*refined, decode(*refined));
    d_retry_credit += second.n_good() > first.n_good() ? retry_cost : 0;
    return std::move(second.n_good() >= first.n_good() ? second : first);
}

packet_outcome data_receiver::receive(tracked_packet packet)
{
    const noise_estimate preamble_noise =
        std::exchange(packet.channel.noise, packet.field.noise);
    packet.signal.carrier.frequency = packet.field.frequency;
    for (const user_plan& user : packet.plan->users) {
        packet.outcome.psdus.push_back(decode_user(packet, user));
    }
    if (!packet.outcome.whole()) {
        packet.channel.noise = preamble_noise;
        packet.outcome.fade = find_fade(packet.field.symbols, packet.channel);
    }
    return std::move(packet.outcome);
}

} // namespace gr::wlan
