// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/burst_source.h>

#include "base/checks.h"
#include "blocks/pdu.h"
#include "kernels/clamp.h"

#include <gnuradio/io_signature.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>

namespace gr::wlan {
namespace {

constexpr int max_antennas = 4;

//! SoapyHackRF sends only whole buffers of this many samples.
constexpr std::int64_t hackrf_buffer = 131072;
//! Stopping discards its ring of 15 and the 4 in libhackrf, so a run ends on 20 more.
constexpr std::int64_t hackrf_flush = 20 * hackrf_buffer;

//! Fewer and longer calls of the scheduler, whose cost would rival the modulator's.
constexpr long output_buffer = 131072;

/*!
 * `tx_time` as the USRP sink needs it, and does not check: a tuple of uint64 seconds and
 * a double fraction. A pair, as gr-pdu writes it, or plain seconds will do too.
 */
pmt::pmt_t as_time_tuple(const pmt::pmt_t& time)
{
    const auto is_whole = [](const pmt::pmt_t& value) {
        return pmt::is_uint64(value) ||
               (pmt::is_integer(value) && pmt::to_long(value) >= 0);
    };
    pmt::pmt_t seconds = time;
    pmt::pmt_t fraction = pmt::from_double(0);
    if (pmt::is_tuple(time) && pmt::length(time) == 2) {
        seconds = pmt::tuple_ref(time, 0);
        fraction = pmt::tuple_ref(time, 1);
    } else if (pmt::is_pair(time)) {
        seconds = pmt::car(time);
        fraction = pmt::cdr(time);
    } else if (pmt::is_real(time) && pmt::to_double(time) >= 0 &&
               pmt::to_double(time) < 1e18) {
        double whole = 0;
        fraction = pmt::from_double(std::modf(pmt::to_double(time), &whole));
        seconds = pmt::from_uint64(static_cast<std::uint64_t>(whole));
    }
    const bool is_number = pmt::is_real(fraction) || pmt::is_integer(fraction);
    const double part = is_number ? pmt::to_double(fraction) : -1;
    if (!is_whole(seconds) || !(part >= 0 && part < 1)) {
        refuse("metadata key tx_time is ",
               describe(time),
               " that is no time: it must be seconds from 0 up, or a tuple of whole "
               "seconds and a fraction below 1");
    }
    return pmt::make_tuple(pmt::from_uint64(pmt::to_uint64(seconds)),
                           pmt::from_double(part));
}

void write_zeros(void* output, std::int64_t first, std::int64_t count)
{
    std::fill_n(static_cast<gr_complex*>(output) + first, count, gr_complex());
}

void check_level(float level)
{
    if (!(level > 0 && level <= 1)) {
        refuse("level is ", level, ", but must be above 0 and at most 1");
    }
}

const burst_options& checked(const burst_options& options)
{
    options.validate();
    return options;
}

} // namespace

stream_mode parse_stream_mode(const std::string& text)
{
    if (text == "burst") {
        return stream_mode::burst;
    }
    if (text != "continuous" && text != "padded") {
        refuse("stream is \"",
               text,
               "\", but must be \"burst\", \"continuous\" or \"padded\"");
    }
    return text == "padded" ? stream_mode::padded : stream_mode::continuous;
}

void burst_options::validate() const
{
    waveform.validate();
    check_level(level);
    check_range("lead_in", lead_in, 0, max_padding);
    check_range("tail", tail, 0, max_padding);
    check_range("gap", gap, 0, max_padding);
    check_range("queue_size", queue_size, 1, max_queue_size);
    if (gap != 0 && gap < lead_in + tail) {
        refuse("gap is ", gap, ", but lead_in and tail alone take ", lead_in + tail);
    }
    if (gap != 0 && stream == stream_mode::padded) {
        refuse(
            "gap is ", gap, ", but must be 0 with stream \"padded\", which sets its own");
    }
}

//! The message handler and general_work() share a thread, so the queue needs no lock.
struct burst_source::state {
    struct waiting_frame {
        pdu frame;
        phy_mode mode;
        std::int64_t length;
        int seed;
    };

    explicit state(const burst_options& chosen)
        : options(chosen), level(chosen.level), modulator(chosen.waveform)
    {
    }

    //! The tagged length for a packet of \p size samples.
    std::int64_t burst_length(std::int64_t size) const
    {
        const std::int64_t length =
            size + std::max(options.lead_in + options.tail, options.gap);
        return options.stream == stream_mode::padded
                   ? (length + hackrf_buffer - 1) / hackrf_buffer * hackrf_buffer
                   : length;
    }

    const burst_options options;
    std::atomic<float> level;
    std::atomic<int> antennas{ max_antennas };
    std::atomic<std::uint64_t> clamped{ 0 };
    std::atomic<std::uint64_t> overflows{ 0 };
    std::atomic<std::uint64_t> queued{ 0 };
    std::deque<waiting_frame> queue;
    int first_bandwidth = 0;
    bool warned_of_bandwidth = false;
    std::int64_t flush_left = 0;

    // The burst under way.
    waiting_frame current{};
    ppdu_modulator modulator;
    volk::vector<gr_complex> packet;
    std::int64_t packet_size = 0;
    int chains = 0;
    float gain = 0;
    std::int64_t length = 0;
    std::int64_t position = 0;

    const pmt::pmt_t packet_len = pmt::intern("packet_len");
    const pmt::pmt_t tx_sob = pmt::intern("tx_sob");
    const pmt::pmt_t tx_eob = pmt::intern("tx_eob");
};

burst_source::burst_source(const std::string& name,
                           int min_antennas,
                           const burst_options& options)
    : pdu_block(name,
                gr::io_signature::make(min_antennas, max_antennas, sizeof(gr_complex))),
      d_state(std::make_unique<state>(checked(options)))
{
    for (int port = 0; port < max_antennas; ++port) {
        set_min_output_buffer(port, output_buffer);
    }
}

burst_source::~burst_source() = default;

float burst_source::level() { return d_state->level; }

void burst_source::set_level(float level)
{
    check_level(level);
    d_state->level = level;
}

std::uint64_t burst_source::clamped() const { return d_state->clamped; }
std::uint64_t burst_source::overflows() const { return d_state->overflows; }
std::uint64_t burst_source::queued() const { return d_state->queued; }

bool burst_source::check_topology(int /*ninputs*/, int noutputs)
{
    d_state->antennas = noutputs;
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
    // Unlocking a flowgraph keeps its buffers. A new run has lost the burst's first part.
    state& s = *d_state;
    if (nitems_written(0) == 0 && s.position < s.length) {
        s.queue.push_front(s.current);
        s.queued = s.queue.size();
        s.position = s.length;
    }
    return pdu_block::start();
}

void burst_source::check_antennas(const phy_mode& mode) const
{
    if (mode.n_sts() > d_state->antennas) {
        refuse("mcs ",
               mode.mcs,
               " with stbc ",
               mode.stbc,
               " needs ",
               mode.n_sts(),
               " antennas, but the block has ",
               d_state->antennas.load(),
               " connected");
    }
}

void burst_source::enqueue(const pdu& frame,
                           const phy_mode& mode,
                           std::int64_t length,
                           int seed)
{
    state& s = *d_state;
    waveform_size(length, mode, s.options.waveform);
    check_antennas(mode);
    state::waiting_frame waiting{ frame, mode, length, seed };
    if (const pmt::pmt_t time = frame.find("tx_time")) {
        waiting.frame.set("tx_time", as_time_tuple(time));
    }
    for (const char* ours : { "packet_len", "tx_sob", "tx_eob" }) {
        waiting.frame.erase(ours);
    }
    if (s.queue.size() >= static_cast<std::size_t>(s.options.queue_size)) {
        ++s.overflows;
        refuse("queue overflow: ", s.queue.size(), " frames wait already (queue_size)");
    }
    s.queue.push_back(std::move(waiting));
    s.queued = s.queue.size();

    s.first_bandwidth = s.first_bandwidth == 0 ? mode.bandwidth : s.first_bandwidth;
    if (mode.bandwidth != s.first_bandwidth && !s.warned_of_bandwidth) {
        s.warned_of_bandwidth = true;
        d_logger->warn("the bandwidth changed to {} MHz, and the sample rate with it; a "
                       "radio does not follow",
                       mode.bandwidth);
    }
}

void burst_source::begin_burst(std::uint64_t offset)
{
    state& s = *d_state;
    const state::waiting_frame& next = s.current = std::move(s.queue.front());
    s.queue.pop_front();
    s.queued = s.queue.size();

    s.packet_size = waveform_size(next.length, next.mode, s.options.waveform);
    s.chains = next.mode.n_sts();
    const std::size_t total = s.packet_size * s.chains;
    s.packet.resize(std::max(s.packet.size(), total));
    s.modulator.modulate(coded_bits(next.frame, next.mode, next.seed),
                         next.length,
                         next.mode,
                         { s.packet.data(), total });
    s.gain = s.level * std::sqrt(static_cast<float>(s.chains));
    s.length = s.burst_length(s.packet_size);
    s.position = 0;
    s.flush_left = s.options.stream == stream_mode::burst ? 0 : hackrf_flush;

    const pmt::pmt_t length = pmt::from_long(s.length);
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
    const std::int64_t count = std::min<std::int64_t>(room, s.length - s.position);
    // These samples are zeros up to `begin`, then part of the packet, and zeros from
    // `end`.
    const std::int64_t start = s.options.lead_in - s.position;
    const std::int64_t begin = std::clamp<std::int64_t>(start, 0, count);
    const float limit = s.options.clamp ? 1 : std::numeric_limits<float>::max();
    s.position += count;

    for (int port = 0; port < static_cast<int>(outputs.size()); ++port) {
        const std::int64_t size = port < s.chains ? s.packet_size : 0;
        const std::int64_t end = std::clamp<std::int64_t>(start + size, 0, count);
        write_zeros(outputs[port], first, begin);
        if (end > begin) {
            const gr_complex* from = &s.packet[port * size + begin - start];
            gr_complex* to = static_cast<gr_complex*>(outputs[port]) + first + begin;
            s.clamped += kernels::scale_and_clamp(reinterpret_cast<const float*>(from),
                                                  s.gain,
                                                  limit,
                                                  reinterpret_cast<float*>(to),
                                                  2 * (end - begin));
        }
        write_zeros(outputs[port], first + end, count - end);
        if (s.position == s.length) {
            add_item_tag(
                port, nitems_written(port) + first + count - 1, s.tx_eob, pmt::PMT_T);
        }
    }
    return static_cast<int>(count);
}

int burst_source::write_idle(const gr_vector_void_star& outputs, int room)
{
    state& s = *d_state;
    int count = s.options.stream == stream_mode::continuous ? room : 0;
    if (finished()) {
        if (s.flush_left == 0) {
            return WORK_DONE;
        }
        count = static_cast<int>(std::min<std::int64_t>(room, s.flush_left));
        s.flush_left -= count;
    }
    for (void* output : outputs) {
        write_zeros(output, 0, count);
    }
    return count;
}

int burst_source::general_work(int noutput_items,
                               gr_vector_int& /*ninput_items*/,
                               gr_vector_const_void_star& /*input_items*/,
                               gr_vector_void_star& output_items)
{
    state& s = *d_state;
    int produced = 0;
    while (produced < noutput_items && (s.position < s.length || !s.queue.empty())) {
        if (s.position == s.length) {
            begin_burst(nitems_written(0) + produced);
        }
        produced += write_burst(output_items, produced, noutput_items - produced);
    }
    return produced > 0 ? produced : write_idle(output_items, noutput_items);
}

} // namespace gr::wlan
