// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/capture/pcap.h>

#include "base/checks.h"
#include "capture/record_output.h"

#include <gnuradio/wlan/coding/crc.h>
#include <pcap/pcap.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! From the Frame Control field.
std::size_t mac_header_size(std::uint8_t kind, std::uint8_t flags)
{
    enum { management, control, data };
    constexpr int cts = 12, ack = 13;
    const int subtype = kind >> 4;
    const std::size_t ht_control = (flags & 0x80) != 0 ? 4 : 0;
    switch (kind >> 2 & 3) {
    case management:
        return 24 + ht_control;
    case control:
        return subtype == cts || subtype == ack ? 10 : 16;
    case data: {
        const bool four_addresses = (flags & 3) == 3;
        const bool qos = (subtype & 8) != 0;
        return 24 + (four_addresses ? 6 : 0) + (qos ? 2 + ht_control : 0);
    }
    default:
        return 0;
    }
}

void remove_padding(captured_frame& frame)
{
    std::vector<std::uint8_t>& octets = frame.octets;
    // Drivers also set the flag on frames that have no body, and so no padding.
    if (frame.radio.padded && octets.size() >= 2 && !fcs_ok(octets)) {
        const std::size_t header = mac_header_size(octets[0], octets[1]);
        const std::size_t body = (header + 3) / 4 * 4;
        if (octets.size() >= body + (frame.radio.has_fcs ? fcs_size : 0)) {
            octets.erase(octets.begin() + header, octets.begin() + body);
        }
    }
    frame.radio.padded = false;
}

void close_capture(void* capture) { pcap_close(static_cast<pcap_t*>(capture)); }

pcap_t* open_capture(const std::filesystem::path& path)
{
    std::FILE* file = std::fopen(path.c_str(), "rbe");
    if (!file) {
        throw_file_error("cannot read the capture", path);
    }
    char cause[PCAP_ERRBUF_SIZE] = "";
    pcap_t* capture =
        pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, cause);
    if (!capture) {
        std::fclose(file);
        refuse("this is no readable pcap or pcapng: ", cause);
    }
    return capture;
}

//! A file may claim any time, so it is held to what 64 bits of nanoseconds can count.
std::int64_t nanoseconds_of(const timeval& time)
{
    constexpr std::int64_t billion = 1'000'000'000;
    // libpcap reads the unsigned seconds of a pcap as signed.
    const std::int64_t seconds =
        time.tv_sec < 0 ? static_cast<std::uint32_t>(time.tv_sec) : time.tv_sec;
    return std::min(seconds, 9 * billion) * billion +
           std::clamp<std::int64_t>(time.tv_usec, 0, billion - 1);
}

} // namespace

std::vector<std::uint8_t> captured_frame::psdu() const
{
    std::vector<std::uint8_t> whole = octets;
    if (!radio.has_fcs) {
        append_fcs(whole);
        whole.back() ^= radio.bad_fcs ? 0xff : 0;
    }
    return whole;
}

captured_frame parse_record(span<const std::uint8_t> record, bool radiotap)
{
    const radiotap_header header = radiotap ? parse_radiotap(record) : radiotap_header{};
    if (record.size() <= header.size + (header.fields.has_fcs ? fcs_size : 0)) {
        refuse("the record holds no frame");
    }
    captured_frame frame{ { record.begin() + header.size, record.end() },
                          0,
                          header.fields };
    remove_padding(frame);
    const bool good = fcs_ok(frame.octets);
    if (good || frame.radio.has_fcs) {
        frame.radio.has_fcs = true;
        frame.radio.bad_fcs = !good;
    }
    return frame;
}

pcap_reader::pcap_reader(const std::filesystem::path& path)
    : d_capture(open_capture(path), &close_capture)
{
    const int link = pcap_datalink(static_cast<pcap_t*>(d_capture.get()));
    if (link != DLT_IEEE802_11 && link != DLT_IEEE802_11_RADIO) {
        refuse("the capture's link type is ",
               pcap_datalink_val_to_description_or_dlt(link),
               ", but must be 802.11 or 802.11 with radiotap, as from monitor mode");
    }
}

std::optional<captured_frame> pcap_reader::next()
{
    auto* capture = static_cast<pcap_t*>(d_capture.get());
    const int extension = pcap_datalink_ext(capture);
    const bool always_fcs =
        LT_FCS_LENGTH_PRESENT(extension) != 0 && LT_FCS_LENGTH(extension) != 0;
    const bool radiotap = pcap_datalink(capture) == DLT_IEEE802_11_RADIO;

    pcap_pkthdr* header = nullptr;
    const std::uint8_t* octets = nullptr;
    while (!d_cut_off) {
        const int status = pcap_next_ex(capture, &header, &octets);
        if (status == PCAP_ERROR && std::feof(pcap_file(capture)) == 0) {
            refuse("the capture cannot be read past record ",
                   d_records,
                   ": ",
                   pcap_geterr(capture));
        }
        if (status != 1) {
            d_cut_off = status == PCAP_ERROR;
            break;
        }
        ++d_records;
        if (header->caplen < header->len) {
            ++d_snapped;
            continue;
        }
        try {
            captured_frame frame = parse_record({ octets, header->caplen }, radiotap);
            frame.time_ns = nanoseconds_of(header->ts);
            if (always_fcs && !frame.radio.has_fcs) {
                frame.radio.has_fcs = frame.radio.bad_fcs = true;
            }
            return frame;
        } catch (const std::invalid_argument&) {
            ++d_damaged;
        }
    }
    return std::nullopt;
}

} // namespace gr::wlan
