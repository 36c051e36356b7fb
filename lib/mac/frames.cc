// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/mac/frames.h>

#include "base/checks.h"
#include "base/choices.h"

#include <boost/algorithm/hex.hpp>
#include <gnuradio/wlan/coding/crc.h>

#include <cctype>
#include <cmath>

namespace gr::wlan {
namespace {

using frame_octets = std::vector<std::uint8_t>;

constexpr std::size_t max_frame_size = 65535;

//! The first octet of Frame Control: subtype, type and protocol version.
enum class frame_control : std::uint8_t { beacon = 0x80, data = 0x08, qos_data = 0x88 };

enum class element_id : std::uint8_t {
    ssid = 0,
    supported_rates = 1,
    dsss_parameters = 3,
    traffic_indication_map = 5,
    erp = 42,
    ht_capabilities = 45,
    extended_rates = 50,
    ht_operation = 61,
    vht_capabilities = 191,
    vht_operation = 192,
    vendor = 221,
    extension = 255
};

//! Numbers go low octet first.
void append_number(frame_octets& frame, std::uint64_t value, int size)
{
    for (int i = 0; i < size; ++i) {
        frame.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
    }
}

void append_element(frame_octets& frame, element_id id, const frame_octets& body)
{
    frame.push_back(static_cast<std::uint8_t>(id));
    frame.push_back(static_cast<std::uint8_t>(body.size()));
    frame.insert(frame.end(), body.begin(), body.end());
}

frame_octets mac_header(frame_control type,
                        frame_direction direction,
                        const std::array<mac_address, 3>& addresses,
                        int sequence)
{
    const int to_ds = direction == frame_direction::to_ap ? 1 : 0;
    const int from_ds = direction == frame_direction::from_ap ? 2 : 0;
    frame_octets frame = { static_cast<std::uint8_t>(type),
                           static_cast<std::uint8_t>(to_ds | from_ds) };
    append_number(frame, 0, 2); // Duration: no time is reserved after the frame.
    for (const mac_address& address : addresses) {
        frame.insert(frame.end(), address.octets.begin(), address.octets.end());
    }
    append_number(frame, sequence << 4, 2); // Fragment 0.
    return frame;
}

//! Adds the last of the body, and the FCS.
frame_octets finish_frame(frame_octets frame, span<const std::uint8_t> rest)
{
    const std::size_t size = frame.size() + rest.size() + fcs_size;
    check_range("the frame's length", size, 1, max_frame_size);
    frame.reserve(size);
    frame.insert(frame.end(), rest.begin(), rest.end());
    append_fcs(frame);
    return frame;
}

std::array<mac_address, 3> addresses_of(const data_frame_fields& fields)
{
    switch (fields.direction) {
    case frame_direction::to_ap:
        return { fields.bssid, fields.source, fields.destination };
    case frame_direction::from_ap:
        return { fields.destination, fields.bssid, fields.source };
    default:
        return { fields.destination, fields.source, fields.bssid };
    }
}

void check_individual(const char* name, const mac_address& address)
{
    if (address.is_group()) {
        refuse(name,
               " is the group address ",
               address.to_string(),
               ", but must name one station: its first octet must be even");
    }
}

void check_elements(span<const std::uint8_t> elements)
{
    for (std::size_t at = 0; at < elements.size(); at += 2 + elements[at + 1]) {
        if (at + 2 > elements.size() || at + 2 + elements[at + 1] > elements.size()) {
            refuse("elements ends inside the element at octet ",
                   at,
                   "; each is an ID, a length and that many octets");
        }
    }
}

//! The number of the centre of the channel of \p bandwidth MHz around the primary.
std::uint8_t centre_number(const beacon_fields& fields, int bandwidth)
{
    const double offset = channel_frequency(fields.channel, bandwidth, fields.band) -
                          channel_frequency(fields.channel, 20, fields.band);
    return static_cast<std::uint8_t>(fields.channel + std::lround(offset / 5e6));
}

//! One stream, with LDPC and short GI.
void append_ht_elements(frame_octets& frame, const beacon_fields& fields)
{
    constexpr std::uint8_t ldpc = 0x01, no_power_save = 0x0c, short_gi = 0x20;
    constexpr std::uint8_t ampdu_of_65535 = 0x03, mcs_0_to_7 = 0xff;
    frame_octets capabilities = {
        ldpc | no_power_save | short_gi, 0, ampdu_of_65535, mcs_0_to_7
    };
    capabilities.resize(26);
    frame_octets operation(22);
    operation[0] = fields.channel;
    if (fields.bandwidth > 20) {
        constexpr std::uint8_t has_40 = 0x02, short_gi_at_40 = 0x40;
        constexpr std::uint8_t above = 0x01, below = 0x03, any_width = 0x04;
        capabilities[0] |= has_40 | short_gi_at_40;
        operation[1] =
            any_width | (centre_number(fields, 40) > fields.channel ? above : below);
    }
    append_element(frame, element_id::ht_capabilities, capabilities);
    append_element(frame, element_id::ht_operation, operation);
}

//! One stream up to MCS 9, with LDPC and short GI.
void append_vht_elements(frame_octets& frame, const beacon_fields& fields)
{
    constexpr std::uint8_t mpdu_of_11454 = 0x02, has_160 = 0x04, ldpc = 0x10,
                           short_gi_at_80 = 0x20, short_gi_at_160 = 0x40;
    const bool at_160 = fields.bandwidth == 160;
    const std::uint8_t features =
        mpdu_of_11454 | ldpc | short_gi_at_80 | (at_160 ? has_160 | short_gi_at_160 : 0);
    // clang-format off
    append_element(frame, element_id::vht_capabilities, {
        features, 0, 0x80, 0x03,                // A-MPDUs of 1048575
        0xfe, 0xff, 0, 0, 0xfe, 0xff, 0, 0 });  // MCS 0 to 9 in one stream, each way
    // clang-format on
    // Up to 40 MHz the HT element gives the width. The basic MCS are 0 to 7.
    frame_octets operation = { 0, 0, 0, 0xfc, 0xff };
    if (fields.bandwidth >= 80) {
        operation[0] = 1;
        operation[1] = centre_number(fields, 80);
        operation[2] = at_160 ? centre_number(fields, 160) : 0;
    }
    append_element(frame, element_id::vht_operation, operation);
}

//! One stream at 20 MHz, with LDPC. 6 GHz has no HT, so these name the channel there.
void append_he_elements(frame_octets& frame, std::uint8_t channel)
{
    constexpr std::uint8_t ldpc = 0x20, has_6_ghz_part = 0x02;
    // clang-format off
    append_element(frame, element_id::extension, {
        35,                                 // HE Capabilities
        0, 0, 0, 0, 0, 0,                   // MAC
        0, ldpc, 0, 0, 0, 0, 0, 0, 0, 0, 0, // PHY
        0xfc, 0xff, 0xfc, 0xff });          // MCS 0 to 7 in one stream, each way
    append_element(frame, element_id::extension, {
        36,                                 // HE Operation
        0xf0, 0x3f, has_6_ghz_part,         // no RTS threshold
        1, 0xfc, 0xff,                      // BSS colour, basic MCS
        channel, 0, channel, 0, 6 });       // primary, width, two centres, least Mb/s
    append_element(frame, element_id::extension, {
        59,                                 // HE 6 GHz Band Capabilities
        0x18, 0x06 });                      // A-MPDUs of 65535, no power save
    // clang-format on
}

//! The Wi-Fi Multimedia parameters, without which stations take a network for non-HT.
frame_octets wmm_parameters()
{
    return {
        0x00, 0x50, 0xf2, 2, 1, 1, 0, 0, // OUI, type, subtype, version, QoS info
        0x03, 0xa4, 0,    0,             // best effort: AIFSN, contention window, TXOP
        0x27, 0xa4, 0,    0,             // background
        0x42, 0x43, 94,   0,             // video
        0x62, 0x32, 47,   0              // voice
    };
}

} // namespace

mac_address mac_address::parse(const std::string& text, const char* name)
{
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    const std::size_t last = text.find_last_not_of(" \t\r\n");
    std::string digits;
    bool sound = first != std::string::npos;
    for (std::size_t i = first; sound && i <= last; ++i) {
        if (std::isxdigit(static_cast<unsigned char>(text[i])) != 0) {
            digits += text[i];
        } else {
            const bool is_separator = text[i] == ':' || text[i] == '-' || text[i] == '.';
            sound = is_separator && digits.size() % 2 == 0;
        }
    }
    mac_address address;
    if (!sound || digits.size() != 2 * address.octets.size()) {
        refuse(name,
               " is \"",
               text,
               "\", but must be six pairs of hex digits, like 02:00:00:00:00:01");
    }
    boost::algorithm::unhex(digits, address.octets.begin());
    return address;
}

std::string mac_address::to_string() const
{
    std::string text;
    for (const std::uint8_t& octet : octets) {
        text += text.empty() ? "" : ":";
        boost::algorithm::hex_lower(&octet, &octet + 1, std::back_inserter(text));
    }
    return text;
}

frame_direction parse_direction(const std::string& text)
{
    return parse_choice<frame_direction>("direction",
                                         text,
                                         { { "direct", frame_direction::direct },
                                           { "to_ap", frame_direction::to_ap },
                                           { "from_ap", frame_direction::from_ap } });
}

void data_frame_fields::validate() const
{
    check_individual("source", source);
    if (direction != frame_direction::direct) {
        check_individual("bssid", bssid); // 802.11p has the broadcast address here.
    }
    check_range("sequence", sequence, 0, max_sequence);
    check_range("tid", tid.value_or(0), 0, 15);
    if (ethertype) {
        check_range("ethertype", *ethertype, 0x0600, 0xffff);
    }
}

mac_address data_frame_fields::receiver() const { return addresses_of(*this)[0]; }

std::vector<std::uint8_t> data_frame(span<const std::uint8_t> payload,
                                     const data_frame_fields& fields)
{
    fields.validate();
    frame_octets frame =
        mac_header(fields.tid ? frame_control::qos_data : frame_control::data,
                   fields.direction,
                   addresses_of(fields),
                   fields.sequence);
    if (fields.tid) {
        constexpr int no_ack = 0x20; // Nothing here listens for one, or sends again.
        append_number(frame, *fields.tid | no_ack, 2);
    }
    if (fields.ethertype) {
        frame.insert(frame.end(), { 0xaa, 0xaa, 0x03, 0, 0, 0 });
        frame.push_back(static_cast<std::uint8_t>(*fields.ethertype >> 8));
        frame.push_back(static_cast<std::uint8_t>(*fields.ethertype));
    }
    return finish_frame(std::move(frame), payload);
}

void beacon_fields::validate() const
{
    if (ssid.size() > 32) {
        refuse("ssid has ", ssid.size(), " octets, but may have at most 32");
    }
    const double frequency = channel_frequency(channel, 20, band);
    if (bandwidth != 20 && bandwidth != 40 && bandwidth != 80 && bandwidth != 160) {
        refuse(
            "bandwidth is ", bandwidth, ", but a beacon's must be 20, 40, 80 or 160 MHz");
    }
    if (bandwidth > 20 && band == 6) {
        refuse("bandwidth is ", bandwidth, ", but at 6 GHz a beacon's must be 20");
    }
    if (bandwidth > 20 && centre_number(*this, bandwidth) == channel) {
        refuse(
            "channel ", channel, " is a centre, but a beacon names the primary channel");
    }
    if (vht && (frequency < 4.9e9 || band >= 6)) {
        refuse("vht is set, but 802.11ac is for 5 GHz, and channel ",
               channel,
               " is not there");
    }
    check_individual("bssid", bssid);
    check_range("sequence", sequence, 0, max_sequence);
    check_range("interval", interval, 1, 65535);
}

std::vector<std::uint8_t> beacon_frame(const beacon_fields& fields,
                                       span<const std::uint8_t> elements)
{
    fields.validate();
    check_elements(elements);
    const auto channel = static_cast<std::uint8_t>(fields.channel);
    const double frequency = channel_frequency(channel, 20, fields.band);
    const bool low_band = frequency < 3e9;
    const bool six_gigahertz = fields.band == 6;

    frame_octets frame = mac_header(frame_control::beacon,
                                    frame_direction::direct,
                                    { broadcast_address, fields.bssid, fields.bssid },
                                    fields.sequence);
    constexpr int access_point = 0x0001, short_slot = 0x0400;
    append_number(frame, fields.timestamp, 8);
    append_number(frame, fields.interval, 2);
    append_number(frame, access_point | (low_band ? short_slot : 0), 2);

    // In units of 500 kb/s. Stations must have those marked basic. At 2.4 GHz the list is
    // that of any 802.11g network, 802.11b rates included, which is what drivers expect.
    constexpr std::uint8_t basic = 0x80;
    const frame_octets rates =
        low_band
            ? frame_octets{ basic | 2, basic | 4, basic | 11, basic | 22, 12, 18, 24, 36 }
            : frame_octets{ basic | 12, 18, basic | 24, 36, basic | 48, 72, 96, 108 };
    append_element(frame, element_id::ssid, { fields.ssid.begin(), fields.ssid.end() });
    append_element(frame, element_id::supported_rates, rates);
    if (!six_gigahertz) {
        append_element(frame, element_id::dsss_parameters, { channel });
    }
    // Every beacon is a DTIM, and no traffic waits.
    append_element(frame, element_id::traffic_indication_map, { 0, 1, 0, 0 });
    if (low_band) {
        append_element(frame, element_id::erp, { 0 });
        append_element(frame, element_id::extended_rates, { 48, 72, 96, 108 });
    }
    if (six_gigahertz) {
        append_he_elements(frame, channel);
    } else {
        append_ht_elements(frame, fields);
    }
    if (fields.vht || fields.bandwidth >= 80) {
        append_vht_elements(frame, fields);
    }
    append_element(frame, element_id::vendor, wmm_parameters());
    return finish_frame(std::move(frame), elements);
}

} // namespace gr::wlan
