// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"
#include "formats/he/he_tones.h"
#include "ofdm/symbol_layout.h"

/*! \file
 * One user of an HE or EHT packet: its rates, padding and bit order. Its mode says all.
 */

namespace gr::wlan {

inline constexpr int he_period_ns = 12800;

//! EHT has no DCM bit, and gives MCS 0 with DCM this number.
inline constexpr int eht_dcm_mcs = 15;

resource_unit ru_of(const phy_mode& mode);

mode_rates he_rates(const phy_mode& mode);

//! \param first_symbol The symbols from L-SIG to the last of the signal fields.
symbol_layout he_layout(const phy_mode& mode, int first_symbol);

//! Refuses what HE and EHT both rule out.
void validate_he_user(const phy_mode& mode);

//! Refuses a mode whose LTF size and guard interval are none of these \p pairs.
void check_ltf_and_guard(const phy_mode& mode, span<const std::pair<int, int>> pairs);

//! Where the mode's LTF size and guard interval are among the \p pairs.
int ltf_and_guard_code(const phy_mode& mode, span<const std::pair<int, int>> pairs);

//! How far the code reaches: to the end of segment `a`, 1 to 4, of the last symbol, or
//! with STBC of the last two.
struct data_extent {
    int n_sym = 0;
    int a = 4;

    //! One segment more or less, where symbols come in groups of \p m.
    data_extent moved(int segments, int m) const;
    bool operator<(const data_extent& other) const
    {
        return std::pair(n_sym, a) < std::pair(other.n_sym, other.a);
    }
};

//! N_SYM,init and a_init for \p apep octets.
data_extent initial_extent(int apep, const phy_mode& mode);

//! Whether LDPC would puncture too heavily within the \p initial extent.
bool needs_extra_segment(data_extent initial, const phy_mode& mode);

/*!
 * \param sent With the extra segment, if there is one.
 * \throws std::invalid_argument if there are symbols, but no room for an octet.
 */
data_sizes he_sizes(data_extent sent, bool extra_segment, const phy_mode& mode);

} // namespace gr::wlan
