// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/checked_psdu.h"

#include <gnuradio/wlan/coding/crc.h>

#include <utility>

namespace gr::wlan {

checked_psdu::checked_psdu(received_packet decoded,
                           const std::optional<ampdu_limits>& ampdu)
    : d_packet(std::move(decoded)), d_padded(ampdu && ampdu->eof)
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

bool checked_psdu::is_single() const
{
    return d_padded && d_frames.size() == 1 && starts_with_eof(d_packet.psdu);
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
    const span<const std::uint8_t> psdu = d_packet.psdu;
    if (d_frames.empty() || psdu.end() - next <= most_padding) {
        return true;
    }
    // Padding that stops early shows a false length in L-SIG, which has only a parity
    // bit.
    const std::size_t first_word = (next - psdu.data() + 3) / 4 * 4;
    const std::size_t last_word = psdu.size() / 4 * 4 - ampdu_delimiter_size;
    return d_padded && (is_single() || starts_with_eof(psdu.subspan(first_word))) &&
           starts_with_eof(psdu.subspan(last_word));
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
    d_packet.mode.aggregation = !is_single();
    d_packet.ampdu_count = is_single() ? 0 : static_cast<int>(d_frames.size());
    const std::vector<std::uint8_t> whole = std::exchange(d_packet.psdu, {});
    const auto fill_last = [&](const ampdu_frame& frame) {
        out.back().psdu.assign(frame.octets.begin(), frame.octets.end());
        out.back().fcs_ok = frame.fcs_ok;
    };
    for (std::size_t i = 0; i + 1 < d_frames.size(); ++i, ++d_packet.ampdu_index) {
        if (d_frames[i].fcs_ok || keep_bad) {
            out.push_back(d_packet);
            fill_last(d_frames[i]);
            d_packet.constellation.clear();
        }
    }
    if (d_frames.back().fcs_ok || keep_bad) {
        out.push_back(std::move(d_packet)); // Moving avoids a copy of the CSI.
        fill_last(d_frames.back());
    }
}

} // namespace gr::wlan
