// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/burst_source.h>

#include "base/checks.h"
#include "base/choices.h"
#include "blocks/buffer_keeper.h"
#include "blocks/pdu.h"
#include "blocks/stream_rate.h"
#include "blocks/time_stamp.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/wlan/formats/received_packet.h>
#include <gnuradio/wlan/transmit/ofdma.h>
#include <gnuradio/wlan/transmit/resampling_modulator.h>

#include <algorithm>
#include <array>
#include <deque>

namespace gr::wlan {
namespace {

//! SoapyHackRF sends only whole buffers of this many samples.
constexpr std::int64_t hackrf_buffer = 131072;
//! Stopping discards its ring of 15 and the 4 in libhackrf, so a run ends on 20 more.
constexpr std::int64_t hackrf_flush = 20 * hackrf_buffer;

//! Fewer and longer calls of the scheduler, whose cost would rival the modulator's.
constexpr long output_buffer = 131072;

pmt::pmt_t checked_tx_time(const pmt::pmt_t& value)
{
    const std::optional<time_stamp> time = time_stamp::from_any(value);
    if (!time || !(time->fraction >= 0 && time->fraction < 1)) {
        refuse("metadata key tx_time is ",
               describe(value),
               " that is not a time: it must be seconds from 0 up, or a tuple of whole "
               "seconds and a fraction below 1");
    }
    return time->to_tuple();
}

burst_shape shape_of(const burst_options& options)
{
    burst_shape shape{ options.waveform, options.level, options.clamp, options.lead_in };
    shape.tail = std::max(options.tail, options.gap - options.lead_in);
    shape.multiple = options.stream == stream_mode::padded ? hackrf_buffer : 1;
    return shape;
}

} // namespace

stream_mode parse_stream_mode(const std::string& text)
{
    return parse_choice<stream_mode>("stream",
                                     text,
                                     { { "burst", stream_mode::burst },
                                       { "continuous", stream_mode::continuous },
                                       { "padded", stream_mode::padded } });
}

void burst_options::validate() const
{
    check_range("lead_in", lead_in, 0, max_padding);
    check_range("tail", tail, 0, max_padding);
    check_range("gap", gap, 0, max_padding);
    shape_of(*this).validate();
    check_hertz("sample_rate", sample_rate);
    check_range("queue_size", queue_size, 1, max_queue_size);
    if (gap != 0 && gap < lead_in + tail) {
        refuse("gap is ", gap, ", but lead_in and tail alone take ", lead_in + tail);
    }
    if (gap != 0 && stream == stream_mode::padded) {
        refuse(
            "gap is ", gap, ", but must be 0 with stream \"padded\", which sets its own");
    }
}

struct burst_source::waiting_frame {
    pdu frame;
    phy_mode mode;
    std::int64_t length;
    int seed;
    double sample_rate;
    std::shared_ptr<const ofdma_packet> users = {}; //!< If set, this is what is sent.
};

//! The message handler and general_work() share a thread, so the queue needs no lock.
struct burst_source::state {
    state(const burst_options& chosen, int seed, bool advance_seed, int degree)
        : options(chosen), writer(shape_of(chosen), seed, advance_seed, degree)
    {
    }

    const burst_options options;
    burst_writer writer;
    buffer_keeper keeper;
    std::atomic<double> sample_rate{ options.sample_rate };
    std::atomic<int> antennas{ max_antennas };
    std::atomic<std::uint64_t> overflows{ 0 };
    std::atomic<std::uint64_t> queued{ 0 };
    std::deque<waiting_frame> queue;
    int first_bandwidth = 0;
    bool warned_of_bandwidth = false;
    std::int64_t flush_left = 0;
    waiting_frame current{}; //!< The burst under way.

    const pmt::pmt_t packet_len = pmt::intern("packet_len");
    const pmt::pmt_t tx_sob = pmt::intern("tx_sob");
    const pmt::pmt_t tx_eob = pmt::intern("tx_eob");
};

burst_source::burst_source(const std::string& name,
                           int min_antennas,
                           const burst_options& options,
                           int seed,
                           bool advance_seed,
                           int scrambler_degree)
    : pdu_block(name,
                gr::io_signature::make(min_antennas, max_antennas, sizeof(gr_complex)))
{
    options.validate();
    d_state = std::make_unique<state>(options, seed, advance_seed, scrambler_degree);
    for (int port = 0; port < max_antennas; ++port) {
        set_min_output_buffer(port, output_buffer);
    }
}

burst_source::~burst_source() = default;

burst_writer& burst_source::writer() { return d_state->writer; }

float burst_source::level() { return d_state->writer.level(); }
void burst_source::set_level(float level) { d_state->writer.set_level(level); }

double burst_source::sample_rate() const { return d_state->sample_rate; }

void burst_source::set_sample_rate(double sample_rate)
{
    check_hertz("sample_rate", sample_rate);
    d_state->sample_rate = sample_rate;
}

std::uint64_t burst_source::clamped() const { return d_state->writer.clamped(); }
std::uint64_t burst_source::overflows() const { return d_state->overflows; }
std::uint64_t burst_source::queued() const { return d_state->queued; }

bool burst_source::idle() const
{
    return d_state->writer.left() == 0 && d_state->queue.empty();
}

bool burst_source::check_topology(int /*ninputs*/, int noutputs)
{
    d_state->antennas = noutputs;
    d_state->keeper.save(*this);
    // GNU Radio notes the last run's buffer as the maximum, and then ignores the minimum.
    for (int port = 0; port < noutputs; ++port) {
        if (max_output_buffer(port) >= output_buffer) {
            set_max_output_buffer(port, -1);
        }
    }
    return true;
}

bool burst_source::start()
{
    state& s = *d_state;
    const bool resumed = s.keeper.restore(*this);
    if (!resumed && s.writer.left() > 0) { // Part of the burst is lost.
        s.queue.push_front(s.current);
        s.queued = s.queue.size();
        s.writer.skip(s.writer.left());
    }
    return pdu_block::start();
}

void burst_source::check_antennas(const phy_mode& mode) const
{
    if (mode.n_sts() > d_state->antennas) {
        refuse("the mode needs ",
               mode.n_sts(),
               " antennas, one for each space-time stream, but the block has ",
               d_state->antennas.load(),
               " connected");
    }
}

void burst_source::enqueue(const pdu& frame,
                           const phy_mode& mode,
                           std::int64_t length,
                           int seed)
{
    const double sample_rate = d_state->sample_rate;
    waveform_size(length, mode, d_state->options.waveform, sample_rate);
    enqueue({ frame, mode, length, seed, sample_rate });
}

void burst_source::enqueue(const pdu& frame, std::shared_ptr<const ofdma_packet> packet)
{
    const double sample_rate = d_state->sample_rate;
    resampling_modulator::check_rate(packet->mode(), sample_rate);
    enqueue({ frame, packet->mode(), 0, 0, sample_rate, std::move(packet) });
}

void burst_source::enqueue(waiting_frame waiting)
{
    state& s = *d_state;
    const phy_mode mode = waiting.mode;
    const double sample_rate = waiting.sample_rate;
    check_antennas(mode);
    if (const pmt::pmt_t time = waiting.frame.find("tx_time")) {
        waiting.frame.set("tx_time", checked_tx_time(time));
    }
    for (const char* ours : { "packet_len", "tx_sob", "tx_eob" }) {
        waiting.frame.erase(ours);
    }
    if (s.queue.size() >= static_cast<std::size_t>(s.options.queue_size)) {
        ++s.overflows;
        refuse("queue overflow: ", s.queue.size(), " frames are waiting (queue_size)");
    }
    s.queue.push_back(std::move(waiting));
    s.queued = s.queue.size();

    s.first_bandwidth = s.first_bandwidth == 0 ? mode.bandwidth : s.first_bandwidth;
    if (sample_rate == 0 && mode.bandwidth != s.first_bandwidth &&
        !s.warned_of_bandwidth) {
        s.warned_of_bandwidth = true;
        d_logger->warn("the bandwidth changed to {} MHz, and the sample rate with it; a "
                       "radio does not follow. sample_rate keeps it fixed",
                       mode.bandwidth);
    }
}

void burst_source::check_tags(const pdu& frame)
{
    if (const pmt::pmt_t time = frame.find("tx_time")) {
        checked_tx_time(time);
    }
}

bit_view
burst_source::coded_bits(const pdu& frame, const phy_mode& /*mode*/, int /*seed*/)
{
    return frame.bits();
}

void burst_source::begin_burst(std::uint64_t offset)
{
    state& s = *d_state;
    const waiting_frame& next = s.current = std::move(s.queue.front());
    s.queue.pop_front();
    s.queued = s.queue.size();

    s.writer.set_sample_rate(next.sample_rate);
    if (next.users) {
        s.writer.begin(*next.users);
    } else {
        s.writer.begin(
            coded_bits(next.frame, next.mode, next.seed), next.length, next.mode);
    }
    s.flush_left = s.options.stream == stream_mode::burst ? 0 : hackrf_flush;

    const pmt::pmt_t length = pmt::from_long(s.writer.size());
    for (int port = 0; port < s.antennas; ++port) {
        add_item_tag(port, offset, s.packet_len, length);
        add_item_tag(port, offset, s.tx_sob, pmt::PMT_T);
        for (const pdu::entry& item : next.frame.metadata()) {
            if (pmt::is_symbol(item.key)) {
                add_item_tag(port, offset, item.key, item.value);
            }
        }
    }
}

int burst_source::write_burst(const gr_vector_void_star& outputs, int first, int room)
{
    state& s = *d_state;
    std::array<gr_complex*, max_antennas> antennas{};
    for (std::size_t port = 0; port < outputs.size(); ++port) {
        antennas[port] = static_cast<gr_complex*>(outputs[port]) + first;
    }
    const std::int64_t count = s.writer.write({ antennas.data(), outputs.size() }, room);
    for (std::size_t port = 0; s.writer.left() == 0 && port < outputs.size(); ++port) {
        add_item_tag(
            port, nitems_written(port) + first + count - 1, s.tx_eob, pmt::PMT_T);
    }
    return static_cast<int>(count);
}

int burst_source::write_idle(const gr_vector_void_star& outputs, int room)
{
    state& s = *d_state;
    int count = s.options.stream == stream_mode::continuous ? room : 0;
    if (input_ended()) {
        if (s.flush_left == 0) {
            return WORK_DONE;
        }
        count = static_cast<int>(std::min<std::int64_t>(room, s.flush_left));
        s.flush_left -= count;
    }
    for (void* output : outputs) {
        std::fill_n(static_cast<gr_complex*>(output), count, gr_complex());
    }
    return count;
}

int burst_source::general_work(int noutput_items,
                               gr_vector_int& /*ninput_items*/,
                               gr_vector_const_void_star& /*input_items*/,
                               gr_vector_void_star& output_items)
{
    state& s = *d_state;
    if (idle() && finished()) {
        release_held();
    }
    int produced = 0;
    while (produced < noutput_items && !idle()) {
        if (s.writer.left() == 0) {
            begin_burst(nitems_written(0) + produced);
        }
        produced += write_burst(output_items, produced, noutput_items - produced);
    }
    return produced > 0 ? produced : write_idle(output_items, noutput_items);
}

} // namespace gr::wlan
