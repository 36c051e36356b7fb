// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/figures.h"

#include <tuple>

namespace gr::wlan {

//! The measurements of packets that have the same limits, or of one user of one packet.
struct packet_group {
    phy_mode mode;          //!< Of the first packet, as is the start.
    int channel_offset = 0; //!< MHz
    std::int64_t start = 0;
    test_conditions conditions;
    packet_sums sums;

    //! The figures, traces and test results.
    transmitter_figures judged() const;
};

//! Accumulates the measurements of a recording, overall and by group.
class packet_totals
{
public:
    //! Adds one packet, with an entry for each user.
    void add(std::vector<packet_group> users);

    //! With only `groups` and `overall` set.
    transmitter_report report() const;

private:
    using key = std::tuple<ppdu_format, int, int, int, int, int, bool, int, bool, int>;
    static key key_of(const packet_group& group);

    std::map<key, packet_group> d_groups;
    figure_sums d_all;
};

} // namespace gr::wlan
