// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/vht/vht_radiotap.h"

namespace gr::wlan {
namespace {

//! Where each part starts.
enum vht_offset {
    known = 0,
    flags = 2,
    width = 3,
    users = 4,
    coding = 8,
    group = 9,
    aid = 10
};

// The first four are also the bits that say which flags are known.
constexpr unsigned flag_stbc = 0x01, flag_no_txop_ps = 0x02, flag_short_gi = 0x04,
                   flag_beamformed = 0x20, knows_width = 0x40, knows_group = 0x80;
constexpr unsigned knows_aid = 0x01; //!< In the second octet.

//! The packet's MHz for each code. Most codes name a part of a wider channel.
constexpr int coded_widths[] = { 20, 40, 20, 20, 80, 40, 40, 20, 20, 20, 20, 160, 80,
                                 80, 40, 40, 40, 40, 20, 20, 20, 20, 20, 20, 20,  20 };

} // namespace

radiotap_entries vht_to_radiotap(const phy_mode& mode)
{
    std::vector<std::uint8_t> field(12);
    field[known] = flag_stbc | flag_no_txop_ps | flag_short_gi | flag_beamformed |
                   knows_width | knows_group;
    field[known + 1] = knows_aid;
    field[flags] = (mode.stbc > 0 ? flag_stbc : 0) |
                   (mode.txop_ps_not_allowed ? flag_no_txop_ps : 0) |
                   (mode.short_gi ? flag_short_gi : 0) |
                   (mode.smoothing ? 0 : flag_beamformed);
    field[width] =
        std::find(std::begin(coded_widths), std::end(coded_widths), mode.bandwidth) -
        coded_widths;
    field[users] = mode.mcs << 4 | mode.streams;
    field[coding] = mode.coding == fec_coding::ldpc ? 1 : 0;
    field[group] = mode.group_id;
    field[aid] = mode.partial_aid & 0xff;
    field[aid + 1] = mode.partial_aid >> 8;
    return { { radiotap_vht, std::move(field) } };
}

std::optional<phy_mode> vht_from_radiotap(const radiotap_entries& entries)
{
    const auto found = entries.find(radiotap_vht);
    if (found == entries.end()) {
        return std::nullopt;
    }
    const std::vector<std::uint8_t>& field = found->second;
    const auto knows = [&](unsigned bit) { return (field[known] & bit) != 0; };
    const auto flag = [&](unsigned bit) {
        return knows(bit) && (field[flags] & bit) != 0;
    };
    int user = 0;
    while (user < 3 && (field[users + user] & 0x0f) == 0) {
        ++user;
    }
    phy_mode mode{ ppdu_format::vht, field[users + user] >> 4 };
    if (const std::size_t code = field[width] & 0x1f; knows(knows_width)) {
        mode.bandwidth = code < std::size(coded_widths) ? coded_widths[code] : 0;
    }
    mode.coding = (field[coding] >> user & 1) != 0 ? fec_coding::ldpc : fec_coding::bcc;
    mode.streams = field[users + user] & 0x0f;
    mode.stbc = flag(flag_stbc) ? mode.streams : 0;
    mode.short_gi = flag(flag_short_gi);
    mode.smoothing = !flag(flag_beamformed);
    mode.aggregation = entries.count(radiotap_ampdu) > 0;
    mode.txop_ps_not_allowed = flag(flag_no_txop_ps);
    if (knows(knows_group) && field[group] == 0) {
        mode.group_id = 0;
    }
    if ((field[known + 1] & knows_aid) != 0) {
        mode.partial_aid = (field[aid] | field[aid + 1] << 8) & 0x1ff;
    }
    return mode;
}

} // namespace gr::wlan
