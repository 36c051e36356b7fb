// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/capture/pcap.h>

#include "base/checks.h"
#include "capture/little_endian.h"
#include "capture/record_output.h"

#include <pcap/pcap.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! The longest record that libpcap and Wireshark read.
constexpr std::uint32_t snapshot_length = 262144;

} // namespace

pcap_writer::pcap_writer(const std::filesystem::path& path)
{
    if (path.empty()) {
        refuse("path is empty, but must name a file or a pipe");
    }
    d_output = record_output::open(path, header(), max_backlog);
}

pcap_writer::pcap_writer(pcap_writer&&) noexcept = default;
pcap_writer& pcap_writer::operator=(pcap_writer&&) noexcept = default;
pcap_writer::~pcap_writer() = default;

void pcap_writer::write(const captured_frame& frame) { d_output->write(record(frame)); }

void pcap_writer::flush() { d_output->flush(); }

void pcap_writer::limit_wait(std::chrono::milliseconds limit)
{
    d_output->limit_wait(limit);
}

std::uint64_t pcap_writer::dropped() const { return d_output->dropped(); }

std::vector<std::uint8_t> pcap_writer::header()
{
    constexpr std::uint32_t nanosecond_magic = 0xa1b23c4d;
    std::vector<std::uint8_t> octets;
    append_little(octets, nanosecond_magic);
    append_little<std::uint16_t>(octets, PCAP_VERSION_MAJOR);
    append_little<std::uint16_t>(octets, PCAP_VERSION_MINOR);
    append_little<std::uint64_t>(octets, 0); // Reserved.
    append_little(octets, snapshot_length);
    append_little<std::uint32_t>(octets, DLT_IEEE802_11_RADIO);
    return octets;
}

std::vector<std::uint8_t> pcap_writer::record(const captured_frame& frame)
{
    constexpr std::int64_t billion = 1'000'000'000;
    check_range("the frame's length", frame.octets.size(), 1, max_psdu_size);
    check_range("the time in nanoseconds", frame.time_ns, 0, (billion << 32) - 1);
    const std::vector<std::uint8_t> radiotap = build_radiotap(frame.radio);
    const std::uint32_t size = radiotap.size() + frame.octets.size();

    const std::uint32_t kept = std::min(size, snapshot_length);
    std::vector<std::uint8_t> octets;
    octets.reserve(16 + kept);
    append_little<std::uint32_t>(octets, frame.time_ns / billion);
    append_little<std::uint32_t>(octets, frame.time_ns % billion);
    append_little(octets, kept); // As captured,
    append_little(octets, size); // and as sent.
    octets.insert(octets.end(), radiotap.begin(), radiotap.end());
    octets.insert(octets.end(), frame.octets.begin(), frame.octets.end() - (size - kept));
    return octets;
}

} // namespace gr::wlan
