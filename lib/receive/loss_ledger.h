// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/received_packet.h>

#include <optional>

namespace gr::wlan {

//! A packet that failed, in whole or in part.
struct failed_packet {
    loss reason = loss::bad_header;
    std::uint64_t count = 1;
    std::int64_t start = 0;
    std::int64_t end = 0;
    //! A good frame or its header was delivered, and a second reading would repeat that.
    bool was_delivered = false;
};

/*!
 * Counts what became of the packets. A failure is held back until the search has shown
 * whether another packet overran it.
 */
class loss_ledger
{
public:
    explicit loss_ledger(int bandwidth) : d_microsecond(bandwidth) {}

    const receiver_counts& counts() const { return d_counts; }
    void add_frames(std::uint64_t count) { d_counts.frames += count; }
    void add_losses(loss reason, std::uint64_t count) { d_counts[reason] += count; }

    //! Whether a preamble at \p start is more than a second look at that of the failed
    //! packet.
    bool is_new(std::int64_t start, double similarity) const;

    //! Whether the packet at \p start has failed its FCS once already.
    bool has_bad_fcs_at(std::int64_t start) const;

    bool holds() const { return d_held.has_value(); }

    //! Whether \p position lies inside the failed packet.
    bool covers(std::int64_t position) const { return d_held && position < d_held->end; }

    //! Counts the failure that is held, now that there is a sound header at \p start.
    void note_header(std::int64_t start);

    //! Counts the failure that is held as it stands.
    void settle();

    //! Holds \p failed in place of the last.
    void hold(const failed_packet& failed);

private:
    //! Whether \p start is that of the held packet, differently timed.
    bool is_held(std::int64_t start) const
    {
        return d_held && start < d_held->start + 5 * d_microsecond;
    }

    int d_microsecond; //!< In samples.
    receiver_counts d_counts;
    std::optional<failed_packet> d_held;
};

} // namespace gr::wlan
