// SPDX-License-Identifier: GPL-3.0-or-later
#include "receive/receiver_bank.h"

#include "base/checks.h"
#include "formats/single_carrier_format.h"
#include "receive/ofdm_receiver.h"

#include <limits>
#include <utility>

namespace gr::wlan {
namespace {

std::vector<std::unique_ptr<packet_receiver>>
receivers_for(const receiver_options& options, int oversample)
{
    std::vector<std::unique_ptr<packet_receiver>> receivers;
    bool has_ofdm = false;
    for (const format_rules* rules : formats_to_receive(options)) {
        if (const single_carrier_format* own = rules->single_carrier()) {
            check_range("oversample", oversample, 1, own->receiver_oversample());
            if (auto receiver = own->receiver(options, oversample)) {
                receivers.push_back(std::move(receiver));
            }
        } else if (!std::exchange(has_ofdm, true)) {
            check_range("oversample", oversample, 1, 1);
            receivers.push_back(std::make_unique<ofdm_receiver>(options));
        }
    }
    return receivers;
}

} // namespace

std::vector<const format_rules*> formats_to_receive(const receiver_options& options)
{
    const double rate = channel_sample_rate(options.bandwidth);
    std::vector<const format_rules*> found;
    for (const ppdu_format format : ppdu_formats()) {
        // The OFDM receiver also finds packets that fill only part of its channel.
        const format_rules& rules = rules_of(format);
        const bool fits = rules.ofdm() != nullptr
                              ? rate == 1e6 * options.bandwidth
                              : rules.has_bandwidth(options.bandwidth);
        if (fits && is_wanted(format, options)) {
            found.push_back(&rules);
        }
    }
    if (found.empty()) {
        const format_info& first = describe(options.formats.at(0));
        refuse("bandwidth is ",
               options.bandwidth,
               ", but format \"",
               first.name,
               "\" needs ",
               alternatives(first.bandwidths),
               " (MHz)");
    }
    return found;
}

receiver_bank::receiver_bank(const receiver_options& options, int oversample)
    : receiver_bank(receivers_for(options, oversample))
{
}

receiver_bank::receiver_bank(std::vector<std::unique_ptr<packet_receiver>> receivers)
{
    for (auto& receiver : receivers) {
        d_members.push_back({ std::move(receiver), {} });
    }
}

//! The OFDM receiver is the first member. It runs last, once it knows of the others'
//! packets.
template <typename Step>
void receiver_bank::run_each(const Step& step)
{
    for (auto each = d_members.rbegin(); each != d_members.rend(); ++each) {
        step(*each);
        for (const followed_packet& packet : each->receiver->followed()) {
            for (auto later = std::next(each); later != d_members.rend(); ++later) {
                later->receiver->beware_of(packet);
            }
        }
    }
}

void receiver_bank::process(span<const gr_complex* const> antennas,
                            std::size_t count,
                            std::vector<received_packet>& frames)
{
    run_each([&](member& each) { each.receiver->process(antennas, count, each.held); });
    release(false, frames);
    sum_counts();
}

void receiver_bank::catch_up(std::vector<received_packet>& frames)
{
    for (member& each : d_members) {
        each.receiver->catch_up(each.held);
    }
    release(false, frames);
    sum_counts();
}

void receiver_bank::flush(std::vector<received_packet>& frames)
{
    run_each([](member& each) { each.receiver->flush(each.held); });
    release(true, frames);
    sum_counts();
}

//! Moves on each frame that no other receiver can still put one ahead of.
void receiver_bank::release(bool all, std::vector<received_packet>& frames)
{
    const auto next_place = [](const member& each) {
        return each.held.empty() ? std::numeric_limits<std::int64_t>::max()
                                 : each.receiver->place_of(each.held.front());
    };
    for (;;) {
        member& first = *std::min_element(
            d_members.begin(), d_members.end(), [&](const member& a, const member& b) {
                return next_place(a) < next_place(b);
            });
        const auto may_precede = [&](const member& other) {
            return &other != &first && other.held.empty() &&
                   other.receiver->settled() < next_place(first);
        };
        if (first.held.empty() ||
            (!all && std::any_of(d_members.begin(), d_members.end(), may_precede))) {
            return;
        }
        frames.push_back(std::move(first.held.front()));
        first.held.erase(first.held.begin());
    }
}

void receiver_bank::sum_counts()
{
    d_counts = {};
    for (const member& each : d_members) {
        receiver_counts counts = each.receiver->counts();
        d_counts.frames += counts.frames;
        for (int reason = 0; reason <= static_cast<int>(loss::soundings); ++reason) {
            d_counts[static_cast<loss>(reason)] += counts[static_cast<loss>(reason)];
        }
    }
}

} // namespace gr::wlan
