// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/dsss_receiver.h"

#include "formats/dsss/dsss_demodulator.h"

#include <gnuradio/wlan/coding/crc.h>

#include <algorithm>
#include <limits>

namespace gr::wlan::dsss {
namespace {

/*!
 * A packet is read as its samples arrive, and given up if its signal ends. After a good
 * one the search goes on at its end. After any other it goes on from the header, so a
 * false LENGTH delays later frames but hides none.
 */
class dsss_receiver final : public packet_receiver
{
public:
    explicit dsss_receiver(const receiver_options& options)
        : d_keep_bad(options.bad_fcs),
          d_samples(options.antennas),
          d_demodulator(options.constellation)
    {
        restart(0);
    }

    void process(span<const gr_complex* const> antennas,
                 std::size_t count,
                 std::vector<received_packet>& frames) override
    {
        d_followed.clear();
        // Most of a stream has no packet, and copying it would cost more than the search.
        // So once the probe under way is finished, the next ones look at the input
        // itself.
        const std::int64_t first = d_samples.end();
        const std::int64_t end = first + static_cast<std::int64_t>(count);
        if (!d_preamble && d_search.position() < first) {
            take(antennas, first, std::clamp(d_search.settled(), first, end), frames);
        }
        if (!d_preamble) {
            d_search.skip_quiet(antennas, first, count);
            const std::int64_t needed = d_search.position() - preamble_search::look_back;
            if (needed > d_samples.end()) {
                d_samples.restart(std::min(needed, end));
            }
        }
        take(antennas, first, end, frames);
    }

    void flush(std::vector<received_packet>& frames) override
    {
        d_followed.clear();
        d_stream_end = d_samples.end();
        while (d_preamble || d_search.position() < d_stream_end) {
            if (!advance(frames)) {
                d_samples.pad_to(d_samples.end() + 16 * barker_samples);
            }
        }
        count_failure();
        restart(d_stream_end);
    }

    const receiver_counts& counts() const override { return d_counts; }

    //! A packet is known of by the end of its header, and may not be before.
    std::int64_t place_of(const received_packet& frame) const override
    {
        return frame.start +
               preamble_of(frame.mode.short_preamble).symbols_to_psdu() * barker_samples;
    }

    std::int64_t settled() const override
    {
        return d_preamble ? d_preamble->end : d_search.settled();
    }

    span<const followed_packet> followed() const override { return d_followed; }

private:
    //! A signal that is missing for this long has ended, or for the shorter time if the
    //! packet ends there and is bad.
    static constexpr int longest_fade = 48 * barker_samples;
    static constexpr int shortest_fade = 6 * barker_samples;

    //! A packet that failed. Whether another overran it is yet to be seen.
    struct failure {
        loss reason;
        std::int64_t end;
    };

    void restart(std::int64_t position)
    {
        d_samples.restart(position - preamble_search::look_back);
        d_samples.pad_to(position);
        d_search.restart(position);
        d_failed_end = std::numeric_limits<std::int64_t>::min();
        d_stream_end = std::numeric_limits<std::int64_t>::max();
    }

    //! Stores the stream up to \p end and works through it. \p antennas start at \p
    //! first.
    void take(span<const gr_complex* const> antennas,
              std::int64_t first,
              std::int64_t end,
              std::vector<received_packet>& frames)
    {
        std::array<const gr_complex*, max_antennas> rest{};
        for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna) {
            rest[antenna] = antennas[antenna] + (d_samples.end() - first);
        }
        const std::int64_t busy = d_preamble ? d_preamble->end : d_search.position();
        d_samples.release(busy - preamble_search::look_back);
        d_samples.append({ rest.data(), antennas.size() }, end - d_samples.end());
        while (advance(frames)) {
        }
    }

    //! Takes one step. \returns false if that needs more samples.
    bool advance(std::vector<received_packet>& frames)
    {
        if (!d_preamble) {
            return search();
        }
        if (!d_header) {
            return read_header();
        }
        return d_is_suspect ? look_inside() : read_psdu(frames);
    }

    bool search()
    {
        d_preamble = d_search.next(d_samples, d_samples.end());
        constexpr int longest = preamble_of(false).symbols_to_psdu() * barker_samples;
        if (d_failure && !d_preamble && d_search.position() > d_failure->end + longest) {
            count_failure();
        }
        return d_preamble.has_value();
    }

    bool read_header()
    {
        const found_preamble& preamble = *d_preamble;
        if (d_samples.end() < preamble.header_end() + ringing_samples) {
            return false;
        }
        const header_fields header = parse_header(
            d_demodulator.read_header(d_samples, preamble), preamble.is_short);
        const bool is_sound = header.refusal != loss::bad_header;
        if (d_failure && is_sound && preamble.start() + barker_samples < d_failure->end) {
            d_failure->reason = loss::overrun;
        }
        count_failure();
        if (header.refusal) {
            const bool is_cut = !is_sound && preamble.header_end() > d_stream_end;
            ++d_counts[is_cut ? loss::cut_short : *header.refusal];
            d_preamble.reset();
            return true;
        }
        d_header = header;
        d_is_suspect = preamble.end < d_failed_end;
        d_demodulator.begin(header.length, header.mcs);
        follow_to(preamble.start() + announced_samples());
        return true;
    }

    //! A packet inside one that failed is found late, and so is not reported.
    void follow_to(std::int64_t end)
    {
        if (d_preamble->end >= d_failed_end) {
            d_followed.push_back(
                { d_preamble->start(), d_preamble->header_end() + ringing_samples, end });
        }
    }

    //! A packet inside one that failed is read only if it holds no preamble itself.
    //! Otherwise a train of false lengths would be read many times over.
    bool look_inside()
    {
        const std::int64_t end = d_preamble->start() + announced_samples();
        if (auto inner = d_search.next(d_samples, std::min(end, d_samples.end()))) {
            ++d_counts.overrun;
            d_preamble = inner;
            d_header.reset();
            return true;
        }
        d_is_suspect = d_samples.end() < end;
        return !d_is_suspect;
    }

    bool read_psdu(std::vector<received_packet>& frames)
    {
        if (d_samples.end() < d_demodulator.needed()) {
            return false;
        }
        d_demodulator.step(d_samples);
        if (d_demodulator.done()) {
            deliver(frames);
        } else if (d_demodulator.faded_samples() >= longest_fade ||
                   d_demodulator.position() > d_stream_end) {
            follow_to(d_demodulator.position());
            fail(loss::cut_short);
        } else {
            return true;
        }
        d_preamble.reset();
        d_header.reset();
        return true;
    }

    void deliver(std::vector<received_packet>& frames)
    {
        received_packet packet;
        d_demodulator.report(packet);
        packet.fcs_ok = fcs_ok(packet.psdu);
        packet.mode = mode();
        packet.scrambler_seed =
            scrambler::seed_before(d_preamble->sent & 127, d_preamble->kind());
        packet.start = d_preamble->start();
        packet.n_samples = announced_samples();
        if (packet.fcs_ok) {
            ++d_counts.frames;
            d_search.restart(d_demodulator.position());
        } else if (d_demodulator.faded_samples() >= shortest_fade ||
                   d_demodulator.position() - 2 > d_stream_end) {
            fail(loss::cut_short);
            return;
        } else {
            fail(loss::bad_fcs);
        }
        if (packet.fcs_ok || d_keep_bad) {
            frames.push_back(std::move(packet));
        }
    }

    void fail(loss reason)
    {
        d_failure = { reason, d_demodulator.position() - d_demodulator.faded_samples() };
        d_failed_end = std::max(d_failed_end, d_failure->end);
    }

    void count_failure()
    {
        if (d_failure) {
            ++d_counts[d_failure->reason];
        }
        d_failure.reset();
    }

    phy_mode mode() const { return dsss_mode(d_header->mcs, d_preamble->is_short); }
    int announced_samples() const { return packet_samples(d_header->length, mode()); }

    bool d_keep_bad;
    sample_store d_samples;
    preamble_search d_search;
    demodulator d_demodulator;
    receiver_counts d_counts;
    std::vector<followed_packet> d_followed;

    std::optional<found_preamble> d_preamble; //!< Of the packet that is being read,
    std::optional<header_fields> d_header;    //!< and its header once that is known.
    bool d_is_suspect = false;                //!< It began inside a packet that failed.
    std::optional<failure> d_failure;
    std::int64_t d_failed_end = 0; //!< The latest of the packets that failed.
    std::int64_t d_stream_end = 0; //!< Far off, except in flush().
};

} // namespace

std::unique_ptr<packet_receiver> make_receiver(const receiver_options& options)
{
    return std::make_unique<dsss_receiver>(options);
}

} // namespace gr::wlan::dsss
