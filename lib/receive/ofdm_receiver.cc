// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/ofdm_receiver.h"

#include <algorithm>
#include <limits>

namespace gr::wlan {

ofdm_receiver::ofdm_receiver(const receiver_options& options)
    : d_options(options),
      d_samples(options.antennas),
      d_search(options.bandwidth, options.antennas),
      d_decoder(options),
      d_data(options),
      d_ledger(options.bandwidth),
      d_canceller(options.bandwidth)
{
    if (options.threads > 1) {
        d_worker.emplace();
    }
    restart(0);
}

//! Silence ahead of the stream lets a packet be found on its very first sample.
void ofdm_receiver::restart(std::int64_t position)
{
    d_samples.restart(position - 2 * margin());
    d_samples.pad_to(position);
    d_search.restart(position - margin());
    d_canceller.restart(position);
    d_data.restart();
    d_foreign.clear();
    d_finished = d_announced_end = position - margin();
    d_stream_end = std::numeric_limits<std::int64_t>::max();
}

std::int64_t ofdm_receiver::unfinished() const
{
    const std::int64_t busy = d_pending    ? d_pending->start
                              : d_decoding ? d_decoder.time_zero()
                                           : d_search.position();
    return std::min(busy, d_search.position());
}

//! A packet lasts 24 us or more, and is detected in its first 8.
std::int64_t ofdm_receiver::settled() const
{
    return unfinished() + 16 * d_options.bandwidth;
}

void ofdm_receiver::beware_of(const followed_packet& packet)
{
    const std::int64_t oldest = unfinished() - margin() - look_back();
    const auto is_stale = [&](const followed_packet& each) {
        return each.end < oldest || each.start == packet.start;
    };
    d_foreign.erase(std::remove_if(d_foreign.begin(), d_foreign.end(), is_stale),
                    d_foreign.end());
    d_foreign.push_back(packet);
}

void ofdm_receiver::process(span<const gr_complex* const> antennas,
                            std::size_t count,
                            std::vector<received_packet>& frames)
{
    d_samples.release(unfinished() - margin() - look_back());
    d_samples.append(antennas, count);
    d_canceller.clean(d_samples, false);
    while (advance(frames)) {
    }
}

void ofdm_receiver::flush(std::vector<received_packet>& frames)
{
    catch_up(frames);
    d_stream_end = d_samples.end();
    d_canceller.clean(d_samples, true);
    while (d_search.position() < d_stream_end || d_decoding) {
        if (!advance(frames)) {
            d_samples.pad_to(d_samples.end() + margin());
        }
    }
    d_ledger.settle();
    restart(d_stream_end);
}

//! Takes one step. \returns false if that needs more samples.
bool ofdm_receiver::advance(std::vector<received_packet>& frames)
{
    if (d_decoding) {
        if (d_canceller.usable_end(d_samples) < d_decoder.needed()) {
            return false;
        }
        packet_decoder::result result = d_decoder.step();
        if (result.index() == 0 || !collect(frames)) {
            return true;
        }
        d_decoding = false;
        if (auto* packet = std::get_if<tracked_packet>(&result)) {
            take_data(std::move(*packet), frames);
        } else {
            finish(std::get<packet_outcome>(std::move(result)), d_is_faint, frames);
        }
        return true;
    }
    const std::optional<search_result> found =
        d_search.next(d_samples, d_canceller.usable_end(d_samples));
    if (!d_ledger.covers(found ? found->detected : d_search.position())) {
        d_ledger.settle();
    }
    if (!found) {
        return false;
    }
    if (const std::optional<packet_lock>& lock = found->lock; !lock) {
        if (collect(frames)) {
            retry_without_tone(found->detected - look_back(),
                               found->detected + 5 * d_search.reach());
        }
    } else if (d_ledger.is_new(lock->time_zero, lock->similarity)) {
        // Packets that overlap get no patience, or a train of them would be read many
        // times.
        d_decoder.begin(
            { &d_samples, d_options.bandwidth, lock->time_zero, lock->carrier },
            lock->time_zero >= d_announced_end);
        d_decoding = true;
        d_is_faint = lock->similarity < 0.7; // Less than 4 dB above all else.
    }
    return true;
}

void ofdm_receiver::take_data(tracked_packet packet, std::vector<received_packet>& frames)
{
    // The search may run ahead only while that changes nothing in the ledger.
    const bool is_flushing = d_stream_end <= d_samples.end();
    if (!d_worker || d_ledger.holds() || is_flushing) {
        return finish(d_data.receive(std::move(packet)), d_is_faint, frames);
    }
    d_pending = { packet.outcome.start, d_search.mark(), d_is_faint };
    d_search.skip_to(packet.outcome.start + packet.outcome.n_samples - d_search.reach());
    d_handed_over = std::move(packet);
    d_worker->start([this] { d_handed_back = d_data.receive(std::move(d_handed_over)); });
}

//! Finishes the worker's packet, if any. \returns false if the search had to be put back.
bool ofdm_receiver::collect(std::vector<received_packet>& frames)
{
    const std::optional<pending_packet> pending = std::exchange(d_pending, std::nullopt);
    if (!pending) {
        return true;
    }
    d_worker->wait();
    const bool whole = d_handed_back.whole();
    if (!whole) {
        d_search.return_to(pending->search);
        d_decoding = false;
    }
    finish(std::move(d_handed_back), pending->is_faint, frames);
    return whole;
}

void ofdm_receiver::catch_up(std::vector<received_packet>& frames)
{
    while (!collect(frames)) {
        while (advance(frames)) {
        }
    }
}

//! If there is a tone between two positions, goes back to search them without it.
bool ofdm_receiver::retry_without_tone(std::int64_t first, std::int64_t end)
{
    first = std::max(first, d_finished);
    if (!d_canceller.suspect(d_samples, first, std::min(end, d_stream_end))) {
        return false;
    }
    d_search.restart(first);
    d_canceller.clean(d_samples, d_stream_end <= d_samples.end());
    return true;
}

/*!
 * Whether a faint preamble gave no frame, and lay inside another receiver's packet. With
 * echoes, 802.11b looks like one now and then. That packet must have been known of by
 * then however the stream was cut.
 */
bool ofdm_receiver::is_mirage(const packet_outcome& outcome) const
{
    const auto has_frames = [](const checked_psdu& psdu) { return psdu.n_good() > 0; };
    const auto covers = [&](const followed_packet& other) {
        return other.start <= outcome.start && outcome.start < other.end &&
               other.known <= outcome.read_to;
    };
    return std::none_of(outcome.psdus.begin(), outcome.psdus.end(), has_frames) &&
           std::any_of(d_foreign.begin(), d_foreign.end(), covers);
}

void ofdm_receiver::finish(packet_outcome outcome,
                           bool was_faint,
                           std::vector<received_packet>& frames)
{
    const std::int64_t start = outcome.start;
    const std::int64_t end = start + outcome.n_samples;
    const bool whole = outcome.whole();
    if (was_faint && !whole && is_mirage(outcome)) {
        d_finished = std::max(d_finished, d_search.position());
        d_announced_end = std::max(d_announced_end, end - d_search.reach());
        return;
    }
    const bool was_sound = outcome.refusal ? outcome.refusal != loss::bad_header : whole;
    if (!was_sound &&
        retry_without_tone(start - margin(), std::min(end, outcome.read_to))) {
        return;
    }
    const bool is_second_try = d_ledger.has_bad_fcs_at(start);
    failed_packet failed{
        outcome.refusal.value_or(loss::bad_fcs), 1, start, end - d_search.reach() / 2
    };
    if (outcome.refusal != loss::bad_header) {
        d_ledger.note_header(start);
    } else if (d_ledger.covers(start)) {
        return; // The data of a failed packet can look like a preamble.
    } else if (outcome.read_to > d_stream_end) {
        failed.reason = loss::cut_short;
    }

    if (!outcome.refusal) {
        failed.count = 0;
        d_ledger.add_losses(loss::more_streams, outcome.users_left_out);
        for (const checked_psdu& psdu : outcome.psdus) {
            d_ledger.add_frames(psdu.n_good());
            failed.count += psdu.n_bad();
        }
        if (outcome.doubt) {
            failed.reason = *outcome.doubt;
        } else if (outcome.fade || failed.end > d_stream_end) {
            failed = { loss::cut_short,
                       1,
                       start,
                       outcome.fade ? start + *outcome.fade : failed.end };
        }
    }
    failed.was_delivered = outcome.header_only.has_value();
    const bool keep_bad =
        d_options.bad_fcs && failed.reason == loss::bad_fcs && !is_second_try;
    for (checked_psdu& psdu : outcome.psdus) {
        failed.was_delivered |= psdu.n_good() > 0;
        std::move(psdu).deliver(d_options.split_ampdu, keep_bad, frames);
    }
    if (outcome.header_only) {
        frames.push_back(std::move(*outcome.header_only));
    }
    if (whole) {
        d_finished = end - d_search.reach();
        d_search.skip_to(d_finished);
    } else {
        d_finished = std::max(d_finished, d_search.position());
        d_announced_end = std::max(d_announced_end, end - d_search.reach());
        d_ledger.hold(failed);
    }
}

} // namespace gr::wlan
