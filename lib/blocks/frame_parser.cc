// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/frame_parser.h>

#include "base/checks.h"
#include "base/choices.h"
#include "blocks/buffer_keeper.h"
#include "blocks/frame_metadata.h"
#include "blocks/psdu.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/ampdu.h>
#include <gnuradio/wlan/mac/ethernet.h>

#include <algorithm>

namespace gr::wlan {
namespace {

void write_header_keys(pdu& frame, const parsed_frame& parsed)
{
    for (const auto& [key, address] : { std::pair("destination", parsed.destination),
                                        std::pair("source", parsed.source),
                                        std::pair("bssid", parsed.bssid) }) {
        address ? frame.set_text(key, address->to_string()) : frame.erase(key);
    }
    for (const auto& [key, number] : { std::pair("sequence", parsed.sequence),
                                       std::pair("tid", parsed.tid),
                                       std::pair("ethertype", parsed.ethertype) }) {
        number ? frame.set_integer(key, *number) : frame.erase(key);
    }
}

} // namespace

parser_output parse_parser_output(const std::string& text)
{
    return parse_choice<parser_output>("output",
                                       text,
                                       { { "payload", parser_output::payload },
                                         { "body", parser_output::body },
                                         { "ethernet", parser_output::ethernet } });
}

std::optional<mac_address> parse_address_filter(const std::string& text, const char* name)
{
    const bool blank = text.find_first_not_of(" \t\r\n") == std::string::npos;
    return blank ? std::nullopt : std::optional(mac_address::parse(text, name));
}

frame_parser::sptr frame_parser::make(const frame_parser_options& options)
{
    return gnuradio::make_block_sptr<frame_parser>(options);
}

frame_parser::frame_parser(const frame_parser_options& options)
    : pdu_block("frame_parser", gr::io_signature::make(0, 1, sizeof(std::uint8_t))),
      d_options(options),
      d_keeper(std::make_shared<buffer_keeper>())
{
    message_port_register_out(pmt::intern("out"));
}

bool frame_parser::check_topology(int /*ninputs*/, int noutputs)
{
    d_streaming = noutputs > 0;
    d_keeper->save(*this);
    return true;
}

bool frame_parser::start()
{
    d_keeper->restore(*this);
    return pdu_block::start();
}

bool frame_parser::stop()
{
    if (d_missed > 0) {
        d_logger->warn("{} frames are missing from the byte stream", d_missed.load());
    }
    return pdu_block::stop();
}

void frame_parser::process(pdu& frame)
{
    const span<const std::uint8_t> octets = frame.octets();
    const bool has_fcs = includes_fcs(frame).value_or(true);
    if (has_fcs ? fcs_ok(octets) : frame.flag("fcs_ok").value_or(true)) {
        unwrap(frame, octets, has_fcs);
        return;
    }
    const bool whole =
        frame.flag("aggregation").value_or(false) && !frame.find("ampdu_count");
    const auto parts =
        whole ? split_ampdu(octets, stated_limits(frame)) : std::vector<ampdu_frame>();
    if (parts.empty()) {
        refuse("the frame is damaged: its FCS is wrong");
    }
    std::string first_fault; // One bad frame must not cost the A-MPDU its others.
    for (std::size_t i = 0; i < parts.size(); ++i) {
        try {
            if (!parts[i].fcs_ok) {
                refuse("its FCS is wrong");
            }
            unwrap(frame, parts[i].octets, true);
        } catch (const std::invalid_argument& error) {
            if (first_fault.empty()) {
                first_fault = std::to_string(i + 1) + " of the A-MPDU: " + error.what();
            }
        }
    }
    if (!first_fault.empty()) {
        refuse("frame ", first_fault);
    }
}

bool frame_parser::wants(const parsed_frame& frame) const
{
    const frame_parser_options& only = d_options;
    return frame.carries_data() && !frame.encrypted &&
           (!only.destination || frame.destination == only.destination ||
            frame.destination.value_or(broadcast_address).is_group()) &&
           (!only.source || frame.source == only.source) &&
           (!only.bssid || frame.bssid == only.bssid);
}

void frame_parser::unwrap(pdu frame, span<const std::uint8_t> octets, bool has_fcs)
{
    const parsed_frame parsed = parse_frame(octets, has_fcs);
    if (!wants(parsed)) {
        ++d_ignored;
        return;
    }
    if ((parsed.fragmented || parsed.amsdu) && d_options.output != parser_output::body) {
        refuse("the frame is ",
               parsed.amsdu ? "an A-MSDU" : "a fragment",
               ", which only the output \"body\" passes on");
    }
    forget_frame(frame);
    if (d_options.output == parser_output::ethernet) {
        frame.set_octets(to_ethernet(parsed.destination.value_or(broadcast_address),
                                     parsed.source.value_or(default_address),
                                     parsed.body));
    } else {
        frame.set_octets(d_options.output == parser_output::body ? parsed.body
                                                                 : parsed.payload);
    }
    write_header_keys(frame, parsed);
    if (d_streaming) {
        add_to_stream(parsed, frame.octets());
    }
    publish(frame);
}

void frame_parser::add_to_stream(const parsed_frame& frame,
                                 span<const std::uint8_t> payload)
{
    if (d_backlog_size + payload.size() > max_backlog) {
        refuse("the byte stream is read too slowly: ", d_backlog_size, " octets wait");
    }
    const int sequence = frame.sequence.value_or(0);
    if (d_last_sender == frame.addresses[1]) {
        if (frame.retry && sequence == d_last_sequence) {
            return; // A card's second try at a frame that the stream has already.
        }
        // A step of more than half the range is a step back, as when the sender restarts.
        const int skipped = (sequence - d_last_sequence - 1) & max_sequence;
        d_missed += skipped < max_sequence / 2 ? skipped : 0;
    }
    d_last_sender = frame.addresses[1];
    d_last_sequence = sequence;
    if (!payload.empty()) {
        d_backlog.emplace_back(payload.begin(), payload.end());
        d_backlog_size += payload.size();
    }
}

int frame_parser::general_work(int noutput_items,
                               gr_vector_int& /*ninput_items*/,
                               gr_vector_const_void_star& /*input_items*/,
                               gr_vector_void_star& output_items)
{
    static const pmt::pmt_t length_key = pmt::intern("packet_len");
    auto* output = static_cast<std::uint8_t*>(output_items[0]);
    const std::size_t room = noutput_items;
    std::size_t produced = 0;
    while (produced < room && !d_backlog.empty()) {
        const std::vector<std::uint8_t>& payload = d_backlog.front();
        if (d_written == 0) {
            const pmt::pmt_t length = pmt::from_long(static_cast<long>(payload.size()));
            add_item_tag(0, nitems_written(0) + produced, length_key, length);
        }
        const std::size_t count = std::min(room - produced, payload.size() - d_written);
        std::copy_n(&payload[d_written], count, output + produced);
        produced += count;
        d_written += count;
        if (d_written == payload.size()) {
            d_backlog.pop_front();
            d_written = 0;
        }
    }
    d_backlog_size -= produced;
    return static_cast<int>(produced); // With nothing left, "done" ends the block.
}

} // namespace gr::wlan
