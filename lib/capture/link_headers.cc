// SPDX-License-Identifier: GPL-3.0-or-later

#include "capture/link_headers.h"

#include "base/checks.h"
#include "capture/little_endian.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/frames.h>
#include <pcap/dlt.h>

namespace gr::wlan {
namespace {

using record_span = span<const std::uint8_t>;

/*!
 * The fields of a rate in units of 500 kb/s, or of an HT MCS with radiotap's flags.
 * They go through a radiotap header, so that one place knows the modes.
 */
radiotap_fields fields_of_rate(std::uint64_t rate,
                               std::uint16_t channel_flags = 0,
                               std::optional<std::uint8_t> mcs = {},
                               std::uint8_t mcs_flags = 0)
{
    constexpr std::uint32_t rate_and_channel = 0x0c, with_mcs = 1 << 19;
    constexpr std::uint8_t knows_width_mcs_and_guard = 0x07;
    std::vector<std::uint8_t> header = { 0, 0, 17, 0 };
    append_little(header, rate_and_channel | (mcs ? with_mcs : 0));
    append_little<std::uint16_t>(header, rate <= 255 ? rate : 0);
    append_little<std::uint16_t>(header, 0);
    append_little(header, channel_flags);
    header.insert(header.end(),
                  { knows_width_mcs_and_guard, mcs_flags, mcs.value_or(0) });
    return parse_radiotap(header).fields;
}

//! Drivers give a channel's number, or its frequency in MHz or kHz.
double frequency_of_channel(std::uint64_t channel)
{
    if (channel > 255) {
        const double hertz = static_cast<double>(channel) * (channel < 10000 ? 1e6 : 1e3);
        return hertz <= 65535e6 ? hertz : 0;
    }
    try {
        return channel_frequency(static_cast<int>(channel));
    } catch (const std::invalid_argument&) {
        return 0;
    }
}

record_span header_of(record_span record, std::uint64_t size, std::size_t least)
{
    if (size < least || size > record.size()) {
        refuse("the header claims to have ", size, " octets");
    }
    return record.first(size);
}

//! From PPI's "802.11-Common" and "802.11n MAC+PHY" fields. The second may be empty.
radiotap_fields ppi_fields(record_span common, record_span ht)
{
    constexpr unsigned fcs_present = 0x01, fcs_invalid = 0x04;
    constexpr unsigned ht_40 = 0x02, short_gi = 0x04, aggregate = 0x10,
                       more_follow = 0x20;
    constexpr int unknown_mcs = 255, unknown_level = -128;

    const std::uint64_t ht_flags = ht.empty() ? 0 : number_at(ht, 0, 4);
    std::optional<std::uint8_t> mcs;
    if (!ht.empty() && number_at(ht, 9, 1) != unknown_mcs) {
        mcs = ht[9];
    }
    radiotap_fields fields =
        fields_of_rate(number_at(common, 10, 2),
                       number_at(common, 14, 2),
                       mcs,
                       ((ht_flags & ht_40) != 0 ? 1 : 0) | (ht_flags & short_gi));
    if (mcs && (ht_flags & aggregate) != 0) {
        fields.ampdu_reference = number_at(ht, 4, 4);
        fields.ampdu_last = (ht_flags & more_follow) == 0;
        if (fields.mode) {
            fields.mode->aggregation = true;
        }
    }
    fields.has_fcs = (number_at(common, 8, 2) & fcs_present) != 0;
    fields.bad_fcs = (number_at(common, 8, 2) & fcs_invalid) != 0;
    fields.frequency = static_cast<double>(number_at(common, 12, 2)) * 1e6;
    const auto signal = static_cast<std::int8_t>(number_at(common, 18, 1));
    const auto noise = static_cast<std::int8_t>(number_at(common, 19, 1));
    if (signal != unknown_level && noise != unknown_level && noise != 0) {
        fields.snr = signal - noise;
    }
    return fields;
}

link_record split_avs(record_span record)
{
    constexpr std::uint64_t in_dbm = 2, no_fcs = 0xffffffff;
    const record_span header = header_of(record, number_at(record, 4, 4, true), 64);
    const auto word = [&](std::size_t at) { return number_at(header, at, 4, true); };
    const std::uint64_t rate = word(32); // In 100 kb/s.
    link_record result{ fields_of_rate(rate % 5 == 0 ? rate / 5 : 0),
                        record.subspan(header.size()) };
    result.fields.frequency = frequency_of_channel(word(28));
    const auto noise = static_cast<std::int32_t>(word(52));
    if (word(44) == in_dbm && noise < -1) {
        result.fields.snr =
            static_cast<double>(static_cast<std::int32_t>(word(48))) - noise;
    }
    // Where the hardware keeps the FCS to itself, AVS has ones in its place.
    const std::size_t size = result.frame.size();
    if (size > fcs_size && number_at(result.frame, size - fcs_size, fcs_size) == no_fcs &&
        !fcs_ok(result.frame)) {
        result.frame = result.frame.first(size - fcs_size);
    }
    return result;
}

link_record split_prism(record_span record)
{
    constexpr std::uint64_t avs_magic = 0x8021100;
    if (number_at(record, 0, 4, true) >> 4 ==
        avs_magic) { // It came under this link type.
        return split_avs(record);
    }
    constexpr std::size_t first_item = 24, item_size = 12;
    const bool big_endian = record[0] == 0; // That of the computer that captured.
    const record_span header =
        header_of(record, number_at(record, 4, 4, big_endian), first_item);
    std::uint64_t channel = 0;
    std::uint64_t rate = 0;
    for (std::size_t at = first_item; at + item_size <= header.size(); at += item_size) {
        const std::uint64_t id = number_at(header, at, 4, big_endian);
        const bool is_given = number_at(header, at + 4, 2) == 0;
        const std::uint64_t value =
            is_given ? number_at(header, at + 8, 4, big_endian) : 0;
        channel = id == 0x30044 || id == 0x3041 ? value : channel;
        rate = id == 0x80044 || id == 0x8041 ? value : rate;
    }
    link_record result{ fields_of_rate(rate), record.subspan(header.size()) };
    result.fields.frequency = frequency_of_channel(channel);
    return result;
}

std::optional<link_record> split_unless_ppi(record_span record, int link_type)
{
    switch (link_type) {
    case DLT_IEEE802_11:
        return link_record{ {}, record };
    case DLT_IEEE802_11_RADIO: {
        const radiotap_header header = parse_radiotap(record);
        return link_record{ header.fields, record.subspan(header.size) };
    }
    case DLT_PRISM_HEADER:
        return split_prism(record);
    case DLT_IEEE802_11_RADIO_AVS:
        return split_avs(record);
    default:
        return std::nullopt;
    }
}

std::optional<link_record> split_ppi(record_span record)
{
    constexpr std::uint64_t common_field = 2, ht_field = 4;
    check_range("the PPI version", static_cast<int>(number_at(record, 0, 1)), 0, 0);
    const record_span header = header_of(record, number_at(record, 2, 2), 8);
    const std::size_t alignment = (header[1] & 1) != 0 ? 4 : 1;
    record_span common;
    record_span ht;
    for (std::size_t at = 8; at + 4 <= header.size();) {
        const std::uint64_t type = number_at(header, at, 2);
        const record_span field =
            header_of(header.subspan(at + 4), number_at(header, at + 2, 2), 0);
        common = type == common_field ? field : common;
        ht = type == ht_field ? field : ht;
        at = (at + 4 + field.size() + alignment - 1) / alignment * alignment;
    }
    const int inner_type = static_cast<int>(number_at(header, 4, 4));
    auto result = split_unless_ppi(record.subspan(header.size()), inner_type);
    if (result && inner_type == DLT_IEEE802_11 && !common.empty()) {
        result->fields = ppi_fields(common, ht);
    }
    return result;
}

} // namespace

bool is_wlan_link(int link_type)
{
    return link_type == DLT_IEEE802_11 || link_type == DLT_IEEE802_11_RADIO ||
           link_type == DLT_PPI || link_type == DLT_PRISM_HEADER ||
           link_type == DLT_IEEE802_11_RADIO_AVS;
}

std::optional<link_record> split_record(span<const std::uint8_t> record, int link_type)
{
    return link_type == DLT_PPI ? split_ppi(record) : split_unless_ppi(record, link_type);
}

std::uint64_t number_at(span<const std::uint8_t> octets,
                        std::size_t position,
                        std::size_t size,
                        bool big_endian)
{
    if (position + size > octets.size()) {
        refuse("a header ends inside its field at octet ", position);
    }
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i) {
        value = value << 8 | octets[position + (big_endian ? i : size - 1 - i)];
    }
    return value;
}

} // namespace gr::wlan
