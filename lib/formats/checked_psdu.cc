// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/checked_psdu.h"

#include <gnuradio/wlan/coding/crc.h>

#include <utility>

namespace gr::wlan {

checked_psdu::checked_psdu(received_packet decoded,
                           const std::optional<ampdu_limits>& ampdu)
    : d_packet(std::move(decoded))
{
    if (ampdu) {
        d_frames = split_ampdu(d_packet.psdu, *ampdu);
    }
    for (const ampdu_frame& frame : d_frames) {
        d_n_good += frame.fcs_ok ? 1 : 0;
    }
    if (d_frames.empty() && fcs_ok(d_packet.psdu)) {
        d_n_good = 1;
    }
    d_packet.fcs_ok = d_n_good > 0 && d_n_good >= d_frames.size();
}

bool checked_psdu::whole() const
{
    if (!d_packet.fcs_ok) {
        return false;
    }
    constexpr std::ptrdiff_t most_padding = 2 * ampdu_delimiter_size + 3;
    const std::uint8_t* next = d_packet.psdu.data();
    for (const ampdu_frame& frame : d_frames) {
        if (frame.octets.begin() - next > most_padding) {
            return false;
        }
        next = frame.octets.end();
    }
    return d_frames.empty() ||
           d_packet.psdu.data() + d_packet.psdu.size() - next <= most_padding;
}

void checked_psdu::deliver(bool split,
                           bool keep_bad,
                           std::vector<received_packet>& out) &&
{
    if (d_frames.empty() || !split) {
        if (d_packet.fcs_ok || keep_bad) {
            out.push_back(std::move(d_packet));
        }
        return;
    }
    const std::vector<std::uint8_t> whole = std::exchange(d_packet.psdu, {});
    d_packet.ampdu_count = static_cast<int>(d_frames.size());
    for (const ampdu_frame& frame : d_frames) {
        if (frame.fcs_ok || keep_bad) {
            received_packet& part = out.emplace_back(d_packet);
            part.psdu.assign(frame.octets.begin(), frame.octets.end());
            part.fcs_ok = frame.fcs_ok;
            d_packet.constellation.clear();
        }
        ++d_packet.ampdu_index;
    }
}

} // namespace gr::wlan
