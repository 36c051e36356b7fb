// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/loss_ledger.h"

#include <algorithm>

namespace gr::wlan {

bool loss_ledger::is_new(std::int64_t start, double similarity) const
{
    if (!d_held || start - d_held->start > 32 * d_microsecond) {
        return true;
    }
    // HT-STF and HT-LTF look like a faint preamble, and a new packet would be strong.
    const bool was_read = start == d_held->start && d_held->reason != loss::bad_header;
    return !was_read && similarity > 0.55;
}

void loss_ledger::note_header(std::int64_t start)
{
    if (!d_held) {
        return;
    }
    // What a packet's headers said stands, unless the headers themselves were hit.
    const bool announced =
        d_held->reason != loss::bad_fcs && d_held->reason != loss::cut_short;
    const std::int64_t headers_end = d_held->start + 28 * d_microsecond;
    if (start < d_held->start + 5 * d_microsecond) {
        d_held.reset(); // It was this packet, wrongly timed.
    } else if (start < (announced ? std::min(headers_end, d_held->end) : d_held->end)) {
        d_held = { loss::overrun };
    }
    settle();
}

void loss_ledger::settle()
{
    if (d_held) {
        d_counts[d_held->reason] += d_held->count;
    }
    d_held.reset();
}

void loss_ledger::hold(const failed_packet& failed)
{
    settle();
    d_held = failed;
}

} // namespace gr::wlan
