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
    return !was_read && !(d_held->was_delivered && is_held(start)) && similarity > 0.55;
}

bool loss_ledger::has_bad_fcs_at(std::int64_t start) const
{
    return is_held(start) && d_held->reason == loss::bad_fcs;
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
    if (is_held(start)) {
        d_held.reset();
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
