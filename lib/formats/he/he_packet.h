// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/he/he_user.h"
#include "formats/ofdm_format.h"

/*! \file
 * The timeline that all HE and EHT packets share. Only their signal fields differ.
 */

namespace gr::wlan {

//! What the signal fields of a packet tell.
struct he_packet {
    //! They agree in all that the packet has once, such as its guard interval.
    std::vector<phy_mode> users;
    int n_ltf = 1;
    data_extent extent; //!< As sent.
    bool extra_segment = false;
    int extension_ns = 0;
    int txop = 127; //!< As it is coded; 127 for none.

    //! Pads all users alike. \p lengths are those of their data: one 0 for a sounding.
    static he_packet for_data(std::vector<phy_mode> users, span<const int> lengths);

    const phy_mode& mode() const { return users[0]; }

    //! From the format's own STF to the end.
    std::int64_t fields_ns() const;
    //! Whether L-SIG's duration would hold one symbol more than there is.
    bool disambiguity() const;

    /*!
     * The inverse of those two: sets N_SYM, the extension and the users' padding_us.
     * \param n_symbols Those from L-SIG to the last of the signal fields.
     * \throws std::invalid_argument if no packet has this LENGTH.
     */
    void fit_to(int l_length, int n_symbols, bool disambiguity);
};

//! The code of N_LTF in a signal field, and its inverse, which refuses a bad code.
constexpr int ltf_count_code(int n_ltf) { return n_ltf / 2; }
int coded_ltf_count(int code);

//! The pre-FEC padding factor `a`, 1 to 4, from its code in a signal field: a mod 4.
constexpr int coded_padding_factor(int code) { return (code + 3) % 4 + 1; }

struct named_symbols {
    const char* name;
    std::vector<spectrum> symbols;
};

/*!
 * \param signal_fields Those behind RL-SIG.
 * \param l_length_offset What L-SIG's LENGTH lacks of a multiple of 3.
 * \throws std::invalid_argument if the packet is too long.
 */
packet_plan he_plan(const he_packet& packet,
                    std::vector<named_symbols> signal_fields,
                    int l_length_offset);

} // namespace gr::wlan
