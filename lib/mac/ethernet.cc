// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/mac/ethernet.h>

#include "base/checks.h"

#include <algorithm>

namespace gr::wlan {
namespace {

constexpr std::size_t ethernet_header_size = 14;
//! Up to this, the type field is a length. EtherTypes start at the next.
constexpr std::size_t max_ethernet_length = 1500;
constexpr int first_ethertype = 0x0600;

//! An LLC/SNAP header up to the last octet of its OUI, which is one of the two below.
constexpr std::array<std::uint8_t, 5> snap_start = { 0xaa, 0xaa, 0x03, 0, 0 };
constexpr std::uint8_t rfc_1042 = 0x00, bridge_tunnel = 0xf8;

//! AppleTalk ARP and IPX use RFC 1042's header on Ethernet too, so the OUI must tell.
std::uint8_t oui_for(int ethertype)
{
    return ethertype == 0x80f3 || ethertype == 0x8137 ? bridge_tunnel : rfc_1042;
}

} // namespace

std::optional<int> snap_ethertype(span<const std::uint8_t> body)
{
    if (body.size() < snap_header_size ||
        !std::equal(snap_start.begin(), snap_start.end(), body.begin()) ||
        (body[5] != rfc_1042 && body[5] != bridge_tunnel)) {
        return std::nullopt;
    }
    const int type = body[6] << 8 | body[7];
    return type >= first_ethertype ? std::optional(type) : std::nullopt;
}

msdu from_ethernet(span<const std::uint8_t> frame)
{
    if (frame.size() < ethernet_header_size) {
        refuse("the Ethernet frame has ",
               frame.size(),
               " octets, but its header alone takes ",
               ethernet_header_size);
    }
    msdu unit;
    std::copy_n(&frame[0], 6, unit.destination.octets.begin());
    std::copy_n(&frame[6], 6, unit.source.octets.begin());
    const int type = frame[12] << 8 | frame[13];
    span<const std::uint8_t> rest = frame.subspan(ethernet_header_size);
    if (type >= first_ethertype) {
        unit.body.assign(snap_start.begin(), snap_start.end());
        unit.body.insert(unit.body.end(), { oui_for(type), frame[12], frame[13] });
    } else {
        const std::size_t most = std::min(rest.size(), max_ethernet_length);
        check_range("the Ethernet frame's length field", type, 0, most);
        rest = rest.first(type);
    }
    unit.body.insert(unit.body.end(), rest.begin(), rest.end());
    return unit;
}

std::vector<std::uint8_t> to_ethernet(const mac_address& destination,
                                      const mac_address& source,
                                      span<const std::uint8_t> body)
{
    std::vector<std::uint8_t> frame(destination.octets.begin(), destination.octets.end());
    frame.insert(frame.end(), source.octets.begin(), source.octets.end());
    const std::optional<int> type = snap_ethertype(body);
    if (type && (body[5] == bridge_tunnel || oui_for(*type) == rfc_1042)) {
        body = body.subspan(snap_header_size - 2); // From the EtherType on.
    } else if (body.size() <= max_ethernet_length) {
        frame.push_back(static_cast<std::uint8_t>(body.size() >> 8));
        frame.push_back(static_cast<std::uint8_t>(body.size()));
    } else {
        refuse("the frame's body has ",
               body.size(),
               " octets and no EtherType, but Ethernet carries at most ",
               max_ethernet_length,
               " without one");
    }
    frame.insert(frame.end(), body.begin(), body.end());
    return frame;
}

} // namespace gr::wlan
