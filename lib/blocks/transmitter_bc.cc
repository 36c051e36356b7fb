// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/transmitter_bc.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"
#include "blocks/stream_end.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/mac/ethernet.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! Enough to spare the scheduler a call for each frame, and few to wait for set_mode().
constexpr int frames_cut_ahead = 16;

//! Whether the block upstream has ended, and everything that it wrote has been read.
bool is_used_up(buffer_reader& input) { return last_items(input) == 0; }

//! A data frame; or, if the mode asks for one, an A-MPDU of one QoS data frame.
std::vector<std::uint8_t> psdu_around(span<const std::uint8_t> payload,
                                      data_frame_fields fields,
                                      const phy_mode& mode)
{
    if (!mode.aggregation) {
        return data_frame(payload, fields);
    }
    fields.tid = fields.tid.value_or(0);
    ampdu_builder ampdu(0, max_ampdu_size, describe(mode.format).ampdu);
    ampdu.add(data_frame(payload, fields));
    return ampdu.take();
}

} // namespace

burst_options transmitter_bc::default_options()
{
    burst_options options;
    options.gap = 400;
    return options;
}

transmitter_bc::sptr transmitter_bc::make(const phy_mode& mode,
                                          int payload_size,
                                          const data_frame_fields& fields,
                                          double max_delay,
                                          int seed,
                                          bool advance_seed,
                                          const burst_options& options)
{
    return gnuradio::make_block_sptr<transmitter_bc>(
        mode, payload_size, fields, max_delay, seed, advance_seed, options);
}

transmitter_bc::transmitter_bc(const phy_mode& mode,
                               int payload_size,
                               const data_frame_fields& fields,
                               double max_delay,
                               int seed,
                               bool advance_seed,
                               const burst_options& options)
    : transmitter("transmitter_bc", mode, seed, advance_seed, options),
      d_payload_size(payload_size),
      d_fields(fields),
      d_sequence(fields.sequence),
      d_max_delay(max_delay),
      d_max_queued(std::min(frames_cut_ahead, options.queue_size)),
      d_continuous(options.stream == stream_mode::continuous)
{
    fields.validate();
    check_range("payload_size", payload_size, 1, 65535);
    transmitter_bc::check_mode(mode);
    if (!(max_delay >= 0 && max_delay <= 3600)) {
        refuse("max_delay is ", max_delay, ", but must be 0 to 3600 seconds");
    }
    if (max_delay > 0) { // How often the scheduler asks a block that has no input, in ms.
        set_blkd_input_timer_value(
            static_cast<int>(std::clamp(250 * max_delay, 1., 250.)));
    }
    set_input_signature(gr::io_signature::make(1, 1, sizeof(std::uint8_t)));
    set_tag_propagation_policy(TPP_DONT);
}

void transmitter_bc::check_mode(const phy_mode& mode) const
{
    transmitter::check_mode(mode);
    data_frame_fields longest = d_fields;
    longest.ethertype = longest.ethertype.value_or(experimental_ethertype);
    try {
        const std::vector<std::uint8_t> payload(d_payload_size);
        waveform_size(psdu_around(payload, longest, mode).size(), mode, {});
    } catch (const std::invalid_argument& error) {
        refuse("payload_size is ",
               d_payload_size,
               ", which is too large for this mode: ",
               error.what());
    }
}

bool transmitter_bc::check_topology(int ninputs, int noutputs)
{
    const bool sound = transmitter::check_topology(ninputs, noutputs);
    check_antennas(mode()); // Or else every frame would be refused.
    return sound;
}

bool transmitter_bc::input_ended()
{
    return d_payload.empty() && is_used_up(*detail()->input(0));
}

bool transmitter_bc::overdue() const
{
    return !d_payload.empty() && d_max_delay.count() > 0 &&
           clock::now() - d_begun >= d_max_delay;
}

//! The scheduler ends a block that asks for input after the last, so this then asks none.
void transmitter_bc::forecast(int, gr_vector_int& required)
{
    const bool has_output = d_continuous || !idle() || overdue();
    required[0] = has_output || is_used_up(*detail()->input(0)) ? 0 : 1;
}

void transmitter_bc::send_payload()
{
    data_frame_fields fields = d_fields;
    fields.sequence = d_sequence;
    if (!fields.ethertype && snap_ethertype(d_payload)) {
        fields.ethertype = experimental_ethertype;
    }
    const phy_mode now = mode();
    pdu frame;
    frame.set_octets(psdu_around(d_payload, fields, now));
    frame.set_integer("sequence", d_sequence);
    write_mode(frame, now); // So that set_mode() cannot come between.
    accept(frame.to_message());
    d_sequence = (d_sequence + 1) % (max_sequence + 1);
    d_payload.clear();
}

int transmitter_bc::general_work(int noutput_items,
                                 gr_vector_int& ninput_items,
                                 gr_vector_const_void_star& input_items,
                                 gr_vector_void_star& output_items)
{
    const auto* input = static_cast<const std::uint8_t*>(input_items[0]);
    const std::size_t available = ninput_items[0];
    std::size_t used = 0;
    while (used < available && queued() < d_max_queued) {
        if (d_payload.empty()) {
            d_begun = clock::now();
        }
        const std::size_t count =
            std::min(available - used, d_payload_size - d_payload.size());
        d_payload.insert(d_payload.end(), input + used, input + used + count);
        used += count;
        if (d_payload.size() == d_payload_size) {
            send_payload();
        }
    }
    consume_each(static_cast<int>(used));
    if (!d_payload.empty() && queued() < d_max_queued &&
        (overdue() || is_used_up(*detail()->input(0)))) {
        send_payload();
    }
    return transmitter::general_work(
        noutput_items, ninput_items, input_items, output_items);
}

} // namespace gr::wlan
