// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/pcap_sink.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"
#include "blocks/psdu.h"
#include "blocks/time_stamp.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/ampdu.h>

#include <chrono>
#include <cmath>

namespace gr::wlan {
namespace {

std::optional<double> number_under(const pdu& frame, std::string_view key)
{
    const pmt::pmt_t value = frame.find(key);
    if (!value) {
        return std::nullopt;
    }
    if (pmt::is_uint64(value)) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    if (!pmt::is_real(value) && !pmt::is_integer(value)) {
        refuse("metadata key ", key, " is ", describe(value), ", but must be a number");
    }
    return pmt::to_double(value);
}

std::optional<std::int64_t> rx_time_ns(const pdu& frame)
{
    const pmt::pmt_t time = frame.find("rx_time");
    if (!time) {
        return std::nullopt;
    }
    const std::optional<time_stamp> stamp = time_stamp::from_tuple(time);
    if (stamp && stamp->seconds >> 32 == 0 && std::abs(stamp->fraction) <= 1) {
        return static_cast<std::int64_t>(stamp->seconds) * 1'000'000'000 +
               std::llround(stamp->fraction * 1e9);
    }
    refuse("metadata key rx_time is ",
           describe(time),
           ", but must be a tuple of whole seconds below 2^32 and a fraction");
}

//! From the receiver's keys, or else from those of gr-ieee802-11.
radiotap_fields radiotap_of(const pdu& frame)
{
    radiotap_fields radio;
    if (frame.find("format") || frame.find("mcs")) {
        radio.mode = read_mode(frame);
    } else if (const auto encoding = frame.integer("encoding")) {
        radio.mode = phy_mode::non_ht(*encoding);
    }
    const auto nominal = number_under(frame, "nominal frequency");
    radio.frequency = number_under(frame, "frequency").value_or(nominal.value_or(0));
    radio.snr = number_under(frame, "snr");
    const auto sample_rate = number_under(frame, "sample_rate");
    if (sample_rate == 10e6 || sample_rate == 5e6) {
        radio.clock_divider = sample_rate == 10e6 ? 2 : 4;
    }
    const bool good = fcs_ok(frame.octets());
    const std::optional<bool> verdict = frame.flag("fcs_ok");
    radio.has_fcs = includes_fcs(frame).value_or(good || verdict == false);
    radio.bad_fcs = radio.has_fcs ? !good : verdict == false;
    return radio;
}

} // namespace

pcap_sink::sptr pcap_sink::make(const std::filesystem::path& path, bool wall_clock)
{
    return gnuradio::make_block_sptr<pcap_sink>(path, wall_clock);
}

pcap_sink::pcap_sink(const std::filesystem::path& path, bool wall_clock)
    : pdu_block("pcap_sink", output::none),
      d_writer(path),
      d_time_shift(wall_clock ? std::nullopt : std::optional<std::int64_t>(0))
{
    d_writer.limit_wait(std::chrono::seconds(2)); // The whole graph waits for stop().
}

bool pcap_sink::stop()
{
    d_writer.flush();
    if (dropped() > 0) {
        d_logger->warn("{} frames were dropped, as the pipe's reader was absent or slow",
                       dropped());
    }
    return true;
}

std::int64_t pcap_sink::time_of(const pdu& frame)
{
    const std::chrono::nanoseconds now =
        std::chrono::system_clock::now().time_since_epoch();
    const std::optional<std::int64_t> received = rx_time_ns(frame);
    if (!received) {
        return now.count();
    }
    d_time_shift = d_time_shift.value_or(now.count() - *received);
    return *received + *d_time_shift;
}

void pcap_sink::write_in_ampdu(captured_frame& captured,
                               const pdu& frame,
                               int index,
                               int count)
{
    // An A-MPDU's first frames may be missing, so the index alone cannot tell a new one.
    const std::optional<std::int64_t> time = rx_time_ns(frame);
    if (d_ampdu_index < 0 || index <= d_ampdu_index || time != d_ampdu_time) {
        ++d_ampdu_reference;
    }
    d_ampdu_index = index;
    d_ampdu_time = time;
    captured.radio.ampdu_reference = d_ampdu_reference;
    captured.radio.ampdu_last = index == count - 1;
    d_writer.write(captured);
}

void pcap_sink::process(pdu& frame)
{
    const span<const std::uint8_t> octets = frame.octets();
    captured_frame captured{ { octets.begin(), octets.end() },
                             time_of(frame),
                             radiotap_of(frame) };
    if (const int count = frame.integer("ampdu_count").value_or(0); count > 0) {
        write_in_ampdu(captured, frame, frame.integer("ampdu_index").value_or(0), count);
        return;
    }
    const bool whole = frame.flag("aggregation").value_or(false) && !fcs_ok(octets);
    const auto parts =
        whole ? split_ampdu(octets, stated_limits(frame)) : std::vector<ampdu_frame>();
    if (parts.empty()) {
        d_writer.write(captured);
    }
    for (std::size_t i = 0; i < parts.size(); ++i) {
        captured.octets.assign(parts[i].octets.begin(), parts[i].octets.end());
        captured.radio.has_fcs = true;
        captured.radio.bad_fcs = !parts[i].fcs_ok;
        write_in_ampdu(captured, frame, i, parts.size());
    }
}

} // namespace gr::wlan
