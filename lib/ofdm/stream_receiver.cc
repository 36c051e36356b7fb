// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/ofdm/stream_receiver.h>

#include "coding/checks.h"
#include "ofdm/packet_decoder.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/ampdu.h>

#include <algorithm>
#include <limits>

namespace gr::wlan {
namespace {

//! The samples that are copied at a time, few enough to be in the cache when read.
constexpr std::size_t receiver_slice = 8192;

constexpr std::int64_t endless = std::numeric_limits<std::int64_t>::max();

//! A packet that failed. It is counted once the search has shown whether it was overrun.
struct failed_packet {
    loss_reason reason = nullptr;
    std::uint64_t count = 0;
    std::int64_t start = 0;
    std::int64_t end = 0;
};

} // namespace

void receiver_options::validate() const
{
    phy_mode::non_ht(0, bandwidth);
    ldpc_decoder_options{ max_iterations }.validate();
}

std::vector<std::pair<const char*, std::uint64_t>> receiver_counts::named() const
{
    return { { "frames", frames },          { "bad_fcs", bad_fcs },
             { "bad_header", bad_header },  { "cut_short", cut_short },
             { "overrun", overrun },        { "more_streams", more_streams },
             { "too_wide", too_wide },      { "vht", vht },
             { "unsupported", unsupported } };
}

/*!
 * A packet is decoded once all of it has arrived. If it is good, the search goes on at
 * its end. If not, the search goes back to its headers, and so finds whatever overran it.
 */
class stream_receiver::impl
{
public:
    explicit impl(const receiver_options& options)
        : d_options(options),
          d_detector(options.bandwidth),
          d_synchronizer(options.bandwidth),
          d_decoder(options)
    {
        restart();
    }

    std::vector<received_packet> process(span<const gr_complex> samples)
    {
        while (!samples.empty()) {
            const std::size_t count = std::min(receiver_slice, samples.size());
            d_samples.release(std::min(d_detector.position(), busy_from()) - margin());
            d_samples.append(samples.first(count));
            position += static_cast<std::int64_t>(count);
            samples = samples.subspan(count);
            while (advance()) {
            }
        }
        return std::exchange(d_frames, {});
    }

    std::vector<received_packet> flush()
    {
        d_stream_end = position;
        while (d_detector.position() < position || busy_from() != endless) {
            if (!advance()) {
                d_samples.pad_to(d_samples.end() + margin());
            }
        }
        count_failed();
        restart();
        return std::exchange(d_frames, {});
    }

    receiver_counts counts;
    std::int64_t position = 0;

private:
    //! How far ahead of the detector a packet's first sample may lie.
    int margin() const { return 2 * d_synchronizer.reach(); }

    std::int64_t busy_from() const
    {
        return d_decoding ? d_decoder.time_zero() : d_found ? d_found->start : endless;
    }

    //! Silence ahead of the stream lets a packet be found on its very first sample.
    void restart()
    {
        d_samples.restart(position - 2 * margin());
        d_samples.pad_to(position);
        d_detector.restart(position - margin());
        d_stream_end = endless;
    }

    //! Takes one step. \returns false if that needs more samples.
    bool advance()
    {
        if (d_decoding) {
            if (d_samples.end() < d_decoder.needed()) {
                return false;
            }
            if (d_decoder.step(d_samples)) {
                d_decoding = false;
                finish_packet();
            }
            return true;
        }
        if (!d_found) {
            d_found = d_detector.find(d_samples);
        }
        if (std::min(d_detector.position(), busy_from()) >= d_failed.end) {
            count_failed();
        }
        if (!d_found || d_samples.end() < d_found->start + d_synchronizer.look_ahead()) {
            return false;
        }
        if (const auto lock = d_synchronizer.lock(d_samples, *d_found)) {
            d_decoder.begin(*lock);
            d_decoding = true;
        }
        d_found.reset();
        return true;
    }

    void count_failed()
    {
        if (d_failed.reason != nullptr) {
            counts.*d_failed.reason += d_failed.count;
        }
        d_failed = {};
    }

    //! Settles the failed packet, now that a sound header has been found at \p start.
    void note_header(std::int64_t start)
    {
        const loss_reason reason = d_failed.reason;
        if (start < d_failed.start + margin()) {
            d_failed.count = 0; // It was this packet, wrongly timed.
        } else if (start < d_failed.end && (reason == &receiver_counts::bad_fcs ||
                                            reason == &receiver_counts::bad_header)) {
            d_failed = { &receiver_counts::overrun, 1 };
        }
        count_failed();
    }

    void finish_packet()
    {
        const packet_header& header = d_decoder.header();
        const std::int64_t start = d_decoder.time_zero();
        const std::int64_t end = start + header.n_samples;
        failed_packet failed{
            header.refusal, 1, start, end - d_synchronizer.reach() / 2
        };
        if (header.refusal != &receiver_counts::bad_header) {
            note_header(start);
        } else if (d_failed.reason != nullptr && start < d_failed.end) {
            return; // The data of a failed packet can look like a preamble.
        } else {
            count_failed();
            if (d_decoder.needed() > d_stream_end) {
                failed.reason = &receiver_counts::cut_short;
            }
        }
        if (header.refusal == nullptr) {
            deliver(d_decoder.take_packet(), failed);
        }
        if (failed.count == 0) {
            d_detector.skip_to(end - d_synchronizer.reach());
        } else {
            d_failed = failed;
            d_detector.skip_to(d_decoder.headers_end());
        }
    }

    //! Checks and hands over the frames of a PSDU, and notes in \p failed what was lost.
    void deliver(received_packet packet, failed_packet& failed)
    {
        std::vector<ampdu_frame> frames;
        if (packet.mode.aggregation) {
            frames = split_ampdu(packet.psdu);
        }
        const auto n_good = static_cast<std::size_t>(std::count_if(
            frames.begin(), frames.end(), [](const ampdu_frame& f) { return f.fcs_ok; }));
        packet.fcs_ok = frames.empty() ? fcs_ok(packet.psdu) : n_good == frames.size();
        const bool cut = failed.end > d_stream_end;
        counts.frames += frames.empty() && packet.fcs_ok ? 1 : n_good;

        failed.reason = &receiver_counts::bad_fcs;
        failed.count =
            packet.fcs_ok ? 0 : std::max<std::size_t>(1, frames.size() - n_good);
        if (!packet.fcs_ok && d_decoder.header().repeats_l_sig) {
            failed.reason = &receiver_counts::unsupported;
        } else if (cut || ((!packet.fcs_ok || !frames.empty()) && d_decoder.faded())) {
            failed.reason = &receiver_counts::cut_short;
            failed.count = packet.fcs_ok && frames.empty() ? 0 : 1;
        }

        const bool keep_bad =
            d_options.bad_fcs && failed.reason == &receiver_counts::bad_fcs;
        if (frames.empty() || !d_options.split_ampdu) {
            if (packet.fcs_ok || keep_bad) {
                d_frames.push_back(std::move(packet));
            }
            return;
        }
        const std::vector<std::uint8_t> whole = std::exchange(packet.psdu, {});
        packet.ampdu_count = static_cast<int>(frames.size());
        for (const ampdu_frame& frame : frames) {
            if (frame.fcs_ok || keep_bad) {
                received_packet& part = d_frames.emplace_back(packet);
                part.psdu.assign(frame.octets.begin(), frame.octets.end());
                part.fcs_ok = frame.fcs_ok;
            }
            ++packet.ampdu_index;
            packet.constellation.clear();
        }
    }

    receiver_options d_options;
    sample_store d_samples;
    detector d_detector;
    synchronizer d_synchronizer;
    packet_decoder d_decoder;

    std::optional<detection> d_found; //!< It waits for its L-LTF.
    bool d_decoding = false;
    failed_packet d_failed;
    std::int64_t d_stream_end = endless;
    std::vector<received_packet> d_frames;
};

stream_receiver::stream_receiver(const receiver_options& options)
{
    options.validate();
    d_impl = std::make_unique<impl>(options);
}

stream_receiver::stream_receiver(stream_receiver&&) noexcept = default;
stream_receiver& stream_receiver::operator=(stream_receiver&&) noexcept = default;
stream_receiver::~stream_receiver() = default;

std::vector<received_packet> stream_receiver::process(span<const gr_complex> samples)
{
    return d_impl->process(samples);
}

std::vector<received_packet> stream_receiver::flush() { return d_impl->flush(); }

const receiver_counts& stream_receiver::counts() const { return d_impl->counts; }

std::int64_t stream_receiver::position() const { return d_impl->position; }

std::vector<received_packet> receive(span<const gr_complex> samples,
                                     const receiver_options& options)
{
    stream_receiver receiver(options);
    std::vector<received_packet> frames = receiver.process(samples);
    for (received_packet& frame : receiver.flush()) {
        frames.push_back(std::move(frame));
    }
    return frames;
}

} // namespace gr::wlan
