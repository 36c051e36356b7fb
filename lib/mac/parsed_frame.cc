// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/mac/parsed_frame.h>

#include "base/checks.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/ethernet.h>

#include <algorithm>

namespace gr::wlan {
namespace {

enum mac_frame_type { management_type, control_type, data_type, extension_type };

//! The second octet of Frame Control.
enum control_flag {
    to_ds_flag = 0x01,
    from_ds_flag = 0x02,
    more_fragments_flag = 0x04,
    retry_flag = 0x08,
    protected_flag = 0x40,
    ht_control_flag = 0x80
};

struct frame_kind {
    int type;
    int subtype;
    const char* name;
    int addresses; //!< Ahead of Sequence Control, if the frame has that.
};

constexpr frame_kind frame_kinds[] = {
    { management_type, 0, "association_request", 3 },
    { management_type, 1, "association_response", 3 },
    { management_type, 2, "reassociation_request", 3 },
    { management_type, 3, "reassociation_response", 3 },
    { management_type, 4, "probe_request", 3 },
    { management_type, 5, "probe_response", 3 },
    { management_type, 6, "timing_advertisement", 3 },
    { management_type, 8, "beacon", 3 },
    { management_type, 9, "atim", 3 },
    { management_type, 10, "disassociation", 3 },
    { management_type, 11, "authentication", 3 },
    { management_type, 12, "deauthentication", 3 },
    { management_type, 13, "action", 3 },
    { management_type, 14, "action_no_ack", 3 },
    { control_type, 2, "trigger", 2 },
    { control_type, 4, "beamforming_report_poll", 2 },
    { control_type, 5, "ndp_announcement", 2 },
    { control_type, 7, "control_wrapper", 1 },
    { control_type, 8, "block_ack_request", 2 },
    { control_type, 9, "block_ack", 2 },
    { control_type, 10, "ps_poll", 2 },
    { control_type, 11, "rts", 2 },
    { control_type, 12, "cts", 1 },
    { control_type, 13, "ack", 1 },
    { control_type, 14, "cf_end", 2 },
    { data_type, 0, "data", 3 },
    { data_type, 4, "null", 3 },
    { data_type, 8, "qos_data", 3 },
    { data_type, 12, "qos_null", 3 },
    { extension_type, 0, "dmg_beacon", 1 }
};

frame_kind kind_of(int type, int subtype)
{
    // The low bits of a data frame's subtype only add a poll or an acknowledgement.
    const int wanted = type == data_type ? subtype & 12 : subtype;
    for (const frame_kind& kind : frame_kinds) {
        if (kind.type == type && kind.subtype == wanted) {
            return kind;
        }
    }
    return { type, subtype, "unknown", type == management_type ? 3 : 1 };
}

//! Hands out a header's fields in turn.
class header_fields
{
public:
    header_fields(span<const std::uint8_t> frame, std::size_t trailer)
        : d_frame(frame), d_trailer(trailer)
    {
    }

    span<const std::uint8_t> take(std::size_t size)
    {
        if (d_at + size + d_trailer > d_frame.size()) {
            refuse("the frame has ",
                   d_frame.size(),
                   " octets, which is too few for its header",
                   d_trailer > 0 ? " and FCS" : "");
        }
        d_at += size;
        return d_frame.subspan(d_at - size, size);
    }

    mac_address address()
    {
        mac_address read;
        std::copy_n(
            take(read.octets.size()).data(), read.octets.size(), read.octets.data());
        return read;
    }

    span<const std::uint8_t> rest() { return take(d_frame.size() - d_trailer - d_at); }

private:
    span<const std::uint8_t> d_frame;
    std::size_t d_trailer;
    std::size_t d_at = 0;
};

//! The roles of three or four addresses, by To DS and From DS.
void assign_roles(parsed_frame& frame, bool to_ds, bool from_ds)
{
    const std::vector<mac_address>& address = frame.addresses;
    frame.destination = address[to_ds ? 2 : 0];
    frame.source = address[!from_ds ? 1 : to_ds ? 3 : 2];
    if (!(to_ds && from_ds)) {
        frame.bssid = address[to_ds ? 0 : from_ds ? 1 : 2];
    }
}

//! What management and data frames have after their third address.
void read_long_header(header_fields& header, int flags, parsed_frame& frame)
{
    const span<const std::uint8_t> control = header.take(2);
    frame.sequence = control[0] >> 4 | control[1] << 4;
    frame.fragmented = (control[0] & 15) != 0 || (flags & more_fragments_flag) != 0;

    const bool is_data = frame.type == data_type;
    const bool to_ds = is_data && (flags & to_ds_flag) != 0;
    const bool from_ds = is_data && (flags & from_ds_flag) != 0;
    if (to_ds && from_ds) {
        frame.addresses.push_back(header.address());
    }
    assign_roles(frame, to_ds, from_ds);
    if (is_data && (frame.subtype & 8) != 0) {
        const int qos = header.take(2)[0];
        frame.tid = qos & 15;
        frame.amsdu = (qos & 0x80) != 0;
    }
    if ((flags & ht_control_flag) != 0 && (!is_data || frame.tid)) {
        header.take(4);
    }
}

} // namespace

parsed_frame parse_frame(span<const std::uint8_t> frame, bool has_fcs)
{
    parsed_frame parsed;
    parsed.fcs_ok = has_fcs && fcs_ok(frame);
    header_fields header(frame, has_fcs ? fcs_size : 0);
    const span<const std::uint8_t> control = header.take(2);
    if ((control[0] & 3) == 0) { // Other protocol versions have other headers.
        parsed.type = control[0] >> 2 & 3;
        parsed.subtype = control[0] >> 4;
        parsed.retry = (control[1] & retry_flag) != 0;
        parsed.encrypted = (control[1] & protected_flag) != 0;
        const frame_kind kind = kind_of(parsed.type, parsed.subtype);
        parsed.kind = kind.name;
        header.take(2); // Duration.
        for (int i = 0; i < kind.addresses; ++i) {
            parsed.addresses.push_back(header.address());
        }
        if (kind.addresses == 3) {
            read_long_header(header, control[1], parsed);
        }
    }
    parsed.body = header.rest();
    if (parsed.carries_data() && !parsed.encrypted && !parsed.fragmented &&
        !parsed.amsdu) {
        parsed.ethertype = snap_ethertype(parsed.body);
    }
    parsed.payload = parsed.body.subspan(parsed.ethertype ? snap_header_size : 0);
    return parsed;
}

} // namespace gr::wlan
