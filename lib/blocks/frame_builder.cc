// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/frame_builder.h>

#include "base/checks.h"
#include "base/choices.h"
#include "blocks/frame_metadata.h"
#include "blocks/psdu.h"

#include <gnuradio/wlan/formats/aggregation.h>
#include <gnuradio/wlan/formats/mode_fields.h>
#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/mac/ethernet.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <thread>

namespace gr::wlan {
namespace {

mac_address address_in(const pdu& frame, const char* key, const mac_address& setting)
{
    const std::optional<std::string> text = frame.text(key);
    return text ? mac_address::parse(*text, key) : setting;
}

span<const std::uint8_t> elements_in(const pdu& frame)
{
    const pmt::pmt_t value = frame.find("elements");
    if (!value) {
        return {};
    }
    if (!pmt::is_u8vector(value)) {
        refuse("metadata key elements is ", describe(value), ", but must be a u8vector");
    }
    std::size_t size = 0;
    const std::uint8_t* data = pmt::u8vector_elements(value, size);
    return { data, size };
}

//! Whether the two ask the same of the transmitter, and so can share a packet.
bool sent_alike(const pdu& a, const pdu& b)
{
    const auto same = [&](std::string_view key) {
        const pmt::pmt_t in_a = a.find(key);
        const pmt::pmt_t in_b = b.find(key);
        return in_a && in_b ? pmt::equal(in_a, in_b) : !in_a && !in_b;
    };
    const auto same_field = [&](const mode_field& field) {
        // This block sets `aggregation` itself.
        return field.name == std::string_view("aggregation") || same(field.name);
    };
    return same("scrambler_seed") && same("tx_time") && same("encoding") &&
           std::all_of(mode_fields().begin(), mode_fields().end(), same_field);
}

void set_psdu(pdu& frame, span<const std::uint8_t> psdu, bool aggregation)
{
    forget_frame(frame);
    frame.set_octets(psdu);
    frame.set_flag("crc_included", true);
    frame.set_flag("aggregation", aggregation);
}

} // namespace

frame_type parse_frame_type(const std::string& text)
{
    return parse_choice<frame_type>("frame_type",
                                    text,
                                    { { "data", frame_type::data },
                                      { "qos_data", frame_type::qos_data },
                                      { "beacon", frame_type::beacon } });
}

void frame_builder_options::validate() const
{
    if (type == frame_type::beacon) {
        beacon.validate();
    } else {
        data.validate();
    }
    check_range("aggregate", aggregate, 1, max_aggregate);
    if (aggregate > 1 && type != frame_type::qos_data) {
        refuse("aggregate is ",
               aggregate,
               ", but must be 1 unless frame_type is \"qos_data\"");
    }
    const ampdu_limits limits = mode ? describe(mode->format).ampdu : ampdu_limits();
    check_range("min_spacing", min_spacing, 0, limits.max_size);
    if (max_length != 0) {
        check_range("max_length", max_length, ampdu_delimiter_size + 1, limits.max_size);
    }
    if (mode && aggregate > 1) {
        ampdu_limits_of(*mode); // It refuses a mode that has no A-MPDUs.
    }
    if (ethernet && type == frame_type::beacon) {
        refuse("ethernet is set, but frame_type is \"beacon\"");
    }
    if (ethernet && data.ethertype) {
        refuse("ethertype is set, but with ethernet each frame has its own");
    }
    if (!(max_delay >= 0 && max_delay <= 3600)) {
        refuse("max_delay is ", max_delay, ", but must be 0 to 3600 seconds");
    }
}

//! The A-MPDU being filled. d_settings guards it against the thread that watches its age.
struct frame_builder::aggregator {
    using clock = std::chrono::steady_clock;

    ampdu_builder ampdu;
    pdu first;
    data_frame_fields first_fields;
    clock::time_point begun;

    std::thread watcher;
    std::condition_variable changed;
    bool stopping = false;
};

frame_builder::sptr frame_builder::make(const frame_builder_options& options)
{
    return gnuradio::make_block_sptr<frame_builder>(options);
}

frame_builder::frame_builder(const frame_builder_options& options)
    : pdu_block("frame_builder"),
      d_options(options),
      d_sequence(options.type == frame_type::beacon ? options.beacon.sequence
                                                    : options.data.sequence),
      d_aggregator(std::make_unique<aggregator>())
{
    options.validate();
    set_msg_handler(pmt::intern("system"),
                    [this](const pmt::pmt_t& message) { handle_system(message); });
}

frame_builder::~frame_builder() { stop_watching(); }

int frame_builder::sequence()
{
    const std::lock_guard lock(d_settings);
    return d_sequence;
}

void frame_builder::set_ssid(const std::string& ssid)
{
    beacon_fields{ ssid }.validate();
    const std::lock_guard lock(d_settings);
    d_options.beacon.ssid = ssid;
}

void frame_builder::set_channel(int channel)
{
    const std::lock_guard lock(d_settings);
    const beacon_fields& old = d_options.beacon;
    beacon_fields{
        {}, channel, default_address, 0, 1, 0, old.band, old.bandwidth, old.vht
    }
        .validate();
    d_options.beacon.channel = channel;
}

pmt::pmt_t frame_builder::as_input(const pmt::pmt_t& message) const
{
    const bool has_keys = pmt::is_pair(message) && !pmt::is_dict(message);
    const pmt::pmt_t keys = has_keys ? pmt::car(message) : pmt::PMT_NIL;
    const pmt::pmt_t data = has_keys ? pmt::cdr(message) : message;
    if (pmt::is_symbol(data)) {
        const std::string text = pmt::symbol_to_string(data);
        const auto* octets = reinterpret_cast<const std::uint8_t*>(text.data());
        return pmt::cons(keys, pmt::init_u8vector(text.size(), octets));
    }
    if (pmt::is_uniform_vector(data)) {
        return pmt::cons(keys, data);
    }
    return d_options.type == frame_type::beacon && !has_keys ? pdu().to_message()
                                                             : message;
}

void frame_builder::process(pdu& frame)
{
    const std::optional<int> own = frame.integer("sequence");
    const int sequence = own.value_or(d_sequence);
    frame.set_integer("sequence", sequence);
    if (d_options.type == frame_type::beacon) {
        send_beacon(frame, sequence);
    } else {
        send_data(frame, sequence);
    }
    d_sequence = own ? d_sequence : (d_sequence + 1) % (max_sequence + 1);
}

void frame_builder::send_beacon(pdu& frame, int sequence)
{
    beacon_fields fields = d_options.beacon;
    fields.sequence = sequence;
    fields.bssid = address_in(frame, "bssid", fields.bssid);
    fields.ssid = frame.text("ssid").value_or(fields.ssid);
    set_psdu(frame, beacon_frame(fields, elements_in(frame)), false);
    if (d_options.basic_rate && !frame.find("format") && !frame.find("mcs") &&
        !frame.find("encoding")) {
        frame.set_text("format", "non_ht");
        frame.set_integer("mcs", 0);
    }
    d_options.beacon.timestamp += std::uint64_t{ 1024 } * fields.interval;
    publish(frame);
}

void frame_builder::send_data(pdu& frame, int sequence)
{
    data_frame_fields fields = d_options.data;
    fields.sequence = sequence;
    fields.destination = address_in(frame, "destination", fields.destination);
    fields.source = address_in(frame, "source", fields.source);
    fields.bssid = address_in(frame, "bssid", fields.bssid);
    if (d_options.type == frame_type::qos_data) {
        fields.tid = frame.integer("tid").value_or(fields.tid.value_or(0));
    } else {
        fields.tid.reset();
    }
    std::vector<std::uint8_t> mpdu;
    if (d_options.ethernet) {
        const msdu unit = from_ethernet(frame.octets());
        fields.destination = unit.destination;
        fields.source = unit.source;
        mpdu = data_frame(unit.body, fields);
    } else {
        mpdu = data_frame(frame.octets(), fields);
    }
    if (d_options.aggregate == 1) {
        set_psdu(frame, mpdu, false);
        publish(frame);
        return;
    }

    aggregator& a = *d_aggregator;
    const ampdu_builder empty = empty_ampdu(frame);
    empty.fits(mpdu.size()); // It refuses a frame that is too long for any.
    if (a.ampdu.count() > 0 &&
        (fields.receiver() != a.first_fields.receiver() ||
         fields.tid != a.first_fields.tid || !sent_alike(frame, a.first) ||
         !a.ampdu.fits(mpdu.size()))) {
        send_aggregate();
    }
    if (a.ampdu.count() == 0) {
        a.ampdu = empty;
        a.first = frame;
        a.first_fields = fields;
        a.begun = aggregator::clock::now();
        a.changed.notify_one();
    }
    a.ampdu.add(mpdu);
    if (a.ampdu.count() == d_options.aggregate) {
        send_aggregate();
    }
}

ampdu_builder frame_builder::empty_ampdu(const pdu& frame) const
{
    const ampdu_limits limits = d_options.mode
                                    ? ampdu_limits_of(read_mode(frame, *d_options.mode))
                                    : stated_limits(frame);
    const int most = static_cast<int>(limits.max_size);
    const int wanted = d_options.max_length == 0 ? most : d_options.max_length;
    return ampdu_builder(
        std::min(d_options.min_spacing, most), std::min(wanted, most), limits);
}

void frame_builder::send_aggregate()
{
    aggregator& a = *d_aggregator;
    if (a.ampdu.count() > 0) {
        set_psdu(a.first, a.ampdu.take(), true);
        publish(a.first);
    }
}

void frame_builder::handle_system(const pmt::pmt_t& message)
{
    system_handler(message);
    if (!finished()) {
        return;
    }
    // "done" overtakes the PDUs that wait, and by stop() the next block has been told it.
    const pmt::pmt_t in = pmt::intern("in");
    while (const pmt::pmt_t waiting = delete_head_nowait(in)) {
        dispatch_msg(in, waiting);
    }
    const std::lock_guard lock(d_settings);
    send_aggregate();
}

void frame_builder::watch_delay()
{
    aggregator& a = *d_aggregator;
    const std::chrono::duration<double> delay(d_options.max_delay);
    std::unique_lock lock(d_settings);
    while (!a.stopping) {
        if (a.ampdu.count() == 0) {
            a.changed.wait(lock);
        } else if (aggregator::clock::now() < a.begun + delay) {
            a.changed.wait_until(lock, a.begun + delay);
        } else {
            send_aggregate();
        }
    }
}

void frame_builder::stop_watching()
{
    aggregator& a = *d_aggregator;
    if (a.watcher.joinable()) {
        {
            const std::lock_guard lock(d_settings);
            a.stopping = true;
        }
        a.changed.notify_one();
        a.watcher.join();
        a.stopping = false;
    }
}

bool frame_builder::start()
{
    stop_watching();
    if (d_options.aggregate > 1 && d_options.max_delay > 0) {
        d_aggregator->watcher = std::thread([this] { watch_delay(); });
    }
    return pdu_block::start();
}

bool frame_builder::stop()
{
    stop_watching();
    return pdu_block::stop();
}

} // namespace gr::wlan
