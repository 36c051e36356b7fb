// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/capture/pcap.h>

#include "base/checks.h"
#include "capture/link_headers.h"
#include "capture/record_input.h"
#include "capture/record_output.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/parsed_frame.h>
#include <pcap/dlt.h>

#include <string_view>

namespace gr::wlan {
namespace {

//! 0 for frames that no driver pads, such as the other control frames.
std::size_t size_of_padded_header(span<const std::uint8_t> octets)
{
    try {
        const parsed_frame frame = parse_frame(octets, false);
        const std::string_view kind = frame.kind;
        const bool is_padded = frame.sequence || kind == "cts" || kind == "ack";
        return is_padded ? octets.size() - frame.body.size() : 0;
    } catch (const std::invalid_argument&) {
        return 0;
    }
}

void remove_padding(captured_frame& frame)
{
    std::vector<std::uint8_t>& octets = frame.octets;
    // Drivers also set the flag on frames that have no body, and so no padding.
    if (frame.radio.padded && !fcs_ok(octets)) {
        const std::size_t header = size_of_padded_header(octets);
        const std::size_t body = (header + 3) / 4 * 4;
        if (octets.size() >= body + (frame.radio.has_fcs ? fcs_size : 0)) {
            octets.erase(octets.begin() + header, octets.begin() + body);
        }
    }
    frame.radio.padded = false;
}

captured_frame frame_of(const link_record& record)
{
    if (record.frame.size() <= (record.fields.has_fcs ? fcs_size : 0)) {
        refuse("the record holds no frame");
    }
    captured_frame frame{ { record.frame.begin(), record.frame.end() },
                          0,
                          record.fields };
    remove_padding(frame);
    const bool good = fcs_ok(frame.octets);
    if (good || frame.radio.has_fcs) {
        frame.radio.has_fcs = true;
        frame.radio.bad_fcs = !good;
    }
    return frame;
}

std::unique_ptr<record_input> open_capture(const std::filesystem::path& path)
{
    record_input::file file(std::fopen(path.c_str(), "rbe"), &std::fclose);
    if (!file) {
        throw_file_error("cannot read the capture", path);
    }
    const bool is_pcapng = std::ungetc(std::getc(file.get()), file.get()) == 0x0a;
    return is_pcapng ? record_input::open_pcapng(std::move(file))
                     : record_input::open_pcap(std::move(file));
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
    const int link_type = radiotap ? DLT_IEEE802_11_RADIO : DLT_IEEE802_11;
    return frame_of(split_record(record, link_type).value_or(link_record{}));
}

pcap_reader::pcap_reader(const std::filesystem::path& path) : d_input(open_capture(path))
{
}

pcap_reader::pcap_reader(pcap_reader&&) noexcept = default;
pcap_reader& pcap_reader::operator=(pcap_reader&&) noexcept = default;
pcap_reader::~pcap_reader() = default;

bool pcap_reader::cut_off() const { return d_input->cut_off(); }

std::optional<captured_frame> pcap_reader::next()
{
    while (!cut_off()) {
        std::optional<capture_record> record;
        try {
            record = d_input->next();
        } catch (const std::invalid_argument& error) {
            refuse(
                "the capture cannot be read past record ", d_records, ": ", error.what());
        }
        if (!record) {
            break;
        }
        ++d_records;
        if (record->snapped && is_wlan_link(record->link_type)) {
            ++d_snapped;
            continue;
        }
        try {
            const auto parts = split_record(record->octets, record->link_type);
            if (!parts) {
                ++d_foreign;
                continue;
            }
            captured_frame frame = frame_of(*parts);
            frame.time_ns = record->time_ns;
            if (record->has_fcs && !frame.radio.has_fcs) {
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
