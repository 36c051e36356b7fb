// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/ofdm_receiver.h"

#include <limits>

namespace gr::wlan {

ofdm_receiver::ofdm_receiver(const receiver_options& options)
    : d_options(options),
      d_samples(options.antennas),
      d_search(options.bandwidth),
      d_decoder(options),
      d_ledger(options.bandwidth)
{
    restart(0);
}

//! Silence ahead of the stream lets a packet be found on its very first sample.
void ofdm_receiver::restart(std::int64_t position)
{
    d_samples.restart(position - 2 * margin());
    d_samples.pad_to(position);
    d_search.restart(position - margin());
    d_stream_end = std::numeric_limits<std::int64_t>::max();
}

void ofdm_receiver::process(span<const gr_complex* const> antennas,
                            std::size_t count,
                            std::vector<received_packet>& frames)
{
    const std::int64_t searched = d_search.position();
    d_samples.release(
        (d_decoding ? std::min(searched, d_decoder.time_zero()) : searched) - margin());
    d_samples.append(antennas, count);
    while (advance(frames)) {
    }
}

void ofdm_receiver::flush(std::vector<received_packet>& frames)
{
    d_stream_end = d_samples.end();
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
        if (d_samples.end() < d_decoder.needed()) {
            return false;
        }
        if (auto outcome = d_decoder.step()) {
            d_decoding = false;
            finish(std::move(*outcome), frames);
        }
        return true;
    }
    const std::optional<packet_lock> lock = d_search.next(d_samples);
    if (!d_ledger.covers(lock ? lock->detected : d_search.position())) {
        d_ledger.settle();
    }
    if (lock && d_ledger.is_new(lock->time_zero, lock->similarity)) {
        d_decoder.begin(
            { &d_samples, d_options.bandwidth, lock->time_zero, lock->carrier });
        d_decoding = true;
    }
    return lock.has_value();
}

void ofdm_receiver::finish(packet_outcome outcome, std::vector<received_packet>& frames)
{
    const std::int64_t start = d_decoder.time_zero();
    const std::int64_t end = start + outcome.n_samples;
    failed_packet failed{
        outcome.refusal.value_or(loss::bad_fcs), 1, start, end - d_search.reach() / 2
    };
    if (outcome.refusal != loss::bad_header) {
        d_ledger.note_header(start);
    } else if (d_ledger.covers(start)) {
        return; // The data of a failed packet can look like a preamble.
    } else if (d_decoder.needed() > d_stream_end) {
        failed.reason = loss::cut_short;
    }

    const bool whole = outcome.whole();
    if (!outcome.refusal) {
        failed.count = 0;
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
    for (checked_psdu& psdu : outcome.psdus) {
        const bool keep_bad = d_options.bad_fcs && failed.reason == loss::bad_fcs;
        std::move(psdu).deliver(d_options.split_ampdu, keep_bad, frames);
    }
    if (whole) {
        d_search.skip_to(end - d_search.reach());
    } else {
        d_ledger.hold(failed);
    }
}

} // namespace gr::wlan
