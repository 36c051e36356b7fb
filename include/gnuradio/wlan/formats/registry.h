// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>
#include <gnuradio/wlan/mac/ampdu.h>

#include <optional>
#include <vector>

namespace gr::wlan {

//! What a format offers, for forms, options and the manual.
struct format_info {
    const char* name;  //!< As in a mode: "ht".
    const char* label; //!< Short, for legends: "HT".
    const char* title; //!< For menus: "802.11n (HT)".
    phy_mode defaults;
    std::vector<int> bandwidths; //!< MHz
    std::vector<int> mcs;
    //! A name for each MCS, if the format is known by its rates: "6 Mb/s".
    std::vector<const char*> mcs_labels;
    int max_length; //!< PSDU octets
    ampdu_limits ampdu = {};
    bool sounds = false; //!< Whether empty data gives a sounding packet, or NDP.
};

//! Every format.
WLAN_API const std::vector<ppdu_format>& ppdu_formats();

WLAN_API const format_info& describe(ppdu_format format);

//! Which of the eight rates of 802.11a a mode has, if it has one.
WLAN_API std::optional<int> non_ht_rate(const phy_mode& mode);

} // namespace gr::wlan
