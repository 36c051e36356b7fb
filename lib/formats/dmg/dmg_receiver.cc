// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_receiver.h"

#include "base/checks.h"
#include "formats/dmg/dmg_reader.h"

#include <limits>

namespace gr::wlan::dmg {
namespace {

/*!
 * After a packet that decoded, the search goes on at its end. After any other it goes on
 * from its preamble, so no header can hide the next packet, whatever it claims.
 */
class receiver final : public packet_receiver
{
public:
    receiver(const receiver_options& options, int oversample)
        : d_options(options),
          d_oversample(oversample),
          d_search(oversample),
          d_decoder({ options.max_iterations })
    {
        restart(0);
    }

    void process(span<const gr_complex* const> antennas,
                 std::size_t count,
                 std::vector<received_packet>& frames) override
    {
        d_samples.release(d_search.position() - d_search.reach());
        d_samples.append(antennas, count);
        while (advance(frames)) {
        }
    }

    void flush(std::vector<received_packet>& frames) override
    {
        d_stream_end = d_samples.end();
        while (d_search.position() < d_stream_end || d_reader) {
            if (!advance(frames)) {
                d_samples.pad_to(d_samples.end() + samples_in(block_chips));
            }
        }
        settle();
        restart(d_stream_end);
    }

    const receiver_counts& counts() const override { return d_counts; }

    std::int64_t settled() const override
    {
        return d_search.position() - 2 * d_search.reach();
    }

private:
    //! A loss that is held back until the search has shown whether a packet overran it.
    struct failure {
        loss reason;
        std::uint64_t count;
        std::int64_t cef;
        std::int64_t end;
    };

    int samples_in(int n_chips) const { return n_chips * d_oversample; }

    void restart(std::int64_t position)
    {
        d_samples.restart(position - d_search.reach());
        d_samples.pad_to(position);
        d_search.restart(position);
        d_busy_until = d_resumed_until = position;
        d_stream_end = std::numeric_limits<std::int64_t>::max();
    }

    void settle()
    {
        if (d_failure) {
            d_counts[d_failure->reason] += d_failure->count;
            d_failure.reset();
        }
    }

    //! Takes one step. \returns false if that needs more samples.
    bool advance(std::vector<received_packet>& frames)
    {
        if (d_reader) {
            if (d_samples.end() < d_reader->needed()) {
                return false;
            }
            take(d_reader->step(), frames);
            return true;
        }
        const std::optional<preamble_lock> lock = d_search.next(d_samples);
        // A packet that starts inside the failed one has raised the alarm by now.
        if (d_failure &&
            d_search.position() > d_failure->end + samples_in(header_chips)) {
            settle();
        }
        if (lock) {
            d_reader.emplace(
                d_samples, *lock, d_oversample, d_options, d_decoder, d_demapper);
        }
        return lock.has_value();
    }

    void take(read_step step, std::vector<received_packet>& frames)
    {
        const packet_reader& reader = *d_reader;
        if (d_failure && reader.has_header()) {
            const bool was_data = d_failure->reason == loss::bad_fcs ||
                                  d_failure->reason == loss::cut_short;
            if (was_data && reader.start() < d_failure->end - samples_in(period_chips)) {
                d_failure->reason = loss::overrun;
                d_failure->count = 1;
            }
            settle();
        }
        if (!step.psdu && !step.done) {
            return;
        }
        const bool is_cut = reader.position() - samples_in(period_chips) > d_stream_end;
        failure failed{
            step.refusal.value_or(loss::bad_fcs), 1, reader.lock().cef, reader.position()
        };
        if (is_cut &&
            (step.psdu ? !reader.codewords_ok() : step.refusal == loss::bad_header)) {
            failed.reason = loss::cut_short;
            step.done = true;
        }
        if (step.psdu) {
            const bool is_whole = failed.reason == loss::bad_fcs;
            d_counts.frames += step.psdu->n_good();
            failed.count = is_whole ? step.psdu->n_bad() : 1;
            std::move(*step.psdu)
                .deliver(d_options.split_ampdu, d_options.bad_fcs && is_whole, frames);
        }
        if (step.done) {
            finish(failed, step.psdu && reader.codewords_ok());
        } else {
            d_counts.bad_fcs += failed.count;
        }
    }

    //! \param decoded The packet was read to its end, and nothing can have overrun it.
    void finish(const failure& failed, bool decoded)
    {
        // The data or training of a packet can look like a preamble, but has no header.
        if (d_reader->has_header() ||
            (d_reader->lock().is_sure && failed.cef >= d_busy_until)) {
            settle();
            d_failure = failed;
            d_busy_until =
                failed.reason == loss::cut_short ? failed.end : d_reader->claimed_end();
        }
        if (decoded) {
            settle();
        }
        const std::int64_t after_cef = failed.cef + samples_in(cef_chips);
        const bool was_sure = d_reader->lock().is_sure;
        if (!d_reader->has_header() && (!was_sure || failed.cef >= d_resumed_until)) {
            // A chance alarm ahead of an STF locks to it at a wrong lag. So the search
            // goes on from the alarm, but only once after a lock that fitted well.
            d_resumed_until = was_sure ? after_cef : d_resumed_until;
            d_search.resume();
        } else {
            d_search.restart(decoded ? failed.end - samples_in(period_chips) : after_cef);
        }
        d_reader.reset();
    }

    receiver_options d_options;
    int d_oversample;
    sample_store d_samples;
    preamble_search d_search;
    part_decoder d_decoder;
    block_demapper d_demapper;
    std::optional<packet_reader> d_reader;

    receiver_counts d_counts;
    std::optional<failure> d_failure;
    std::int64_t d_busy_until = 0;
    std::int64_t d_resumed_until = 0;
    std::int64_t d_stream_end = 0; //!< Far off, except in flush().
};

} // namespace

std::unique_ptr<packet_receiver> make_receiver(const receiver_options& options,
                                               int oversample)
{
    if (options.antennas != 1) {
        refuse("antennas is ", options.antennas, ", but the 60 GHz receiver takes 1");
    }
    return std::make_unique<receiver>(options, oversample);
}

} // namespace gr::wlan::dmg
