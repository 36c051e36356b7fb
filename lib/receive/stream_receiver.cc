// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/receive/stream_receiver.h>

#include "base/checks.h"
#include "receive/packet_decoder.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/ampdu.h>

#include <algorithm>
#include <limits>
#include <tuple>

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

//! A PSDU with the verdict on each of its frames.
struct checked_psdu {
    explicit checked_psdu(received_packet decoded) : packet(std::move(decoded))
    {
        if (packet.mode.aggregation) {
            frames = split_ampdu(packet.psdu);
        }
        for (const ampdu_frame& frame : frames) {
            n_good += frame.fcs_ok ? 1 : 0;
        }
        if (frames.empty() && fcs_ok(packet.psdu)) {
            n_good = 1;
        }
        packet.fcs_ok = n_good > 0 && n_good >= frames.size();
    }

    //! Whether all frames are good, and leave no room for one that was lost unseen.
    bool whole() const
    {
        if (!packet.fcs_ok) {
            return false;
        }
        constexpr std::ptrdiff_t most_padding = 2 * ampdu_delimiter_size + 3;
        const std::uint8_t* next = packet.psdu.data();
        for (const ampdu_frame& frame : frames) {
            if (frame.octets.begin() - next > most_padding) {
                return false;
            }
            next = frame.octets.end();
        }
        return frames.empty() ||
               packet.psdu.data() + packet.psdu.size() - next <= most_padding;
    }

    received_packet packet;
    std::vector<ampdu_frame> frames; //!< Views of the PSDU, if that is an A-MPDU.
    std::size_t n_good = 0;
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
 * its end. If not, the search goes on from its preamble, and so finds whatever overran
 * it.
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
    int microseconds(int count) const { return count * d_options.bandwidth; }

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
        const auto lock = d_synchronizer.lock(d_samples, *d_found);
        if (lock && is_new(*lock)) {
            d_decoder.begin(*lock);
            d_decoding = true;
        }
        d_found.reset();
        return true;
    }

    //! Whether \p lock is more than a second look at the preamble of the failed packet.
    bool is_new(const packet_lock& lock) const
    {
        const std::int64_t offset = lock.time_zero - d_failed.start;
        if (d_failed.reason == nullptr || offset > microseconds(32)) {
            return true;
        }
        // HT-STF and HT-LTF look like a faint preamble, and a new packet would be strong.
        const bool was_read =
            offset == 0 && d_failed.reason != &receiver_counts::bad_header;
        return !was_read && lock.similarity > 0.55;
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
        if (reason == nullptr) {
            return;
        }
        // What a packet's headers said stands, unless the headers themselves were hit.
        const bool announced =
            reason != &receiver_counts::bad_fcs && reason != &receiver_counts::cut_short;
        const std::int64_t headers_end = d_failed.start + microseconds(28);
        if (start < d_failed.start + microseconds(5)) {
            d_failed.count = 0; // It was this packet, wrongly timed.
        } else if (start <
                   (announced ? std::min(headers_end, d_failed.end) : d_failed.end)) {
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
        bool whole = false;
        if (header.refusal == nullptr) {
            checked_psdu checked(d_decoder.packet());
            if (!checked.packet.fcs_ok && d_decoder.decode_again()) {
                if (checked_psdu again(d_decoder.packet());
                    again.n_good >= checked.n_good) {
                    checked = std::move(again);
                }
            }
            counts.frames += checked.n_good;
            judge(checked, failed);
            whole = checked.whole();
            deliver(std::move(checked),
                    d_options.bad_fcs && failed.reason == &receiver_counts::bad_fcs);
        }
        if (whole) {
            d_detector.skip_to(end - d_synchronizer.reach());
        } else {
            d_failed = failed;
        }
    }

    //! Notes in \p failed what was lost of a PSDU, and why.
    void judge(const checked_psdu& checked, failed_packet& failed) const
    {
        failed.reason = &receiver_counts::bad_fcs;
        failed.count = std::max<std::size_t>(1, checked.frames.size()) - checked.n_good;
        if (checked.whole()) {
            return;
        }
        if (d_decoder.header().repeats_l_sig) {
            failed.reason = &receiver_counts::unsupported;
        } else if (const auto fade = d_decoder.fade();
                   fade || failed.end > d_stream_end) {
            failed = {
                &receiver_counts::cut_short, 1, failed.start, fade.value_or(failed.end)
            };
        }
    }

    void deliver(checked_psdu checked, bool keep_bad)
    {
        received_packet& packet = checked.packet;
        const std::vector<ampdu_frame>& frames = checked.frames;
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
                packet.constellation.clear();
            }
            ++packet.ampdu_index;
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
    // Planning the transforms takes far longer than a packet, so each thread keeps its
    // last receiver. It is out of the cache while in use, in case something throws.
    const auto settings = std::tuple(options.bandwidth,
                                     options.bad_fcs,
                                     options.constellation,
                                     options.split_ampdu,
                                     options.max_iterations);
    thread_local std::optional<std::pair<decltype(settings), stream_receiver>> kept;
    stream_receiver receiver = kept && kept->first == settings ? std::move(kept->second)
                                                               : stream_receiver(options);
    kept.reset();

    const std::int64_t origin = receiver.position();
    std::vector<received_packet> frames = receiver.process(samples);
    for (received_packet& frame : receiver.flush()) {
        frames.push_back(std::move(frame));
    }
    for (received_packet& frame : frames) {
        frame.start -= origin;
    }
    kept.emplace(settings, std::move(receiver));
    return frames;
}

} // namespace gr::wlan
