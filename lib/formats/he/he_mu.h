// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/he/he_packet.h"
#include "formats/he/he_sig_b.h"

/*! \file
 * HE MU packets in which each user has a resource unit to itself: OFDMA.
 */

namespace gr::wlan {

//! The pairs of LTF size and guard interval, by their codes.
inline constexpr std::pair<int, int> mu_ltf_and_guard[] = {
    { 4, 800 }, { 2, 800 }, { 2, 1600 }, { 4, 3200 }
};

//! How HE-SIG-B describes the users.
struct sig_b_choice {
    //! It must have the users' RUs. Without codes, the shortest that does is taken.
    ru_allocation allocation;
    int mcs = 0;
    bool dcm = false;
};

/*!
 * The 42 bits ahead of the CRC.
 * \param count The symbols of HE-SIG-B, or if it is \p compressed the users.
 */
std::uint64_t mu_sig_a_bits(const he_packet& packet,
                            const signal_format& sig_b,
                            bool compressed,
                            int count);

packet_plan mu_plan(const he_packet& packet, sig_b_choice choice = {});

//! \throws std::invalid_argument if no packet has these \p bits of HE-SIG-A.
header_verdict read_mu_headers(const received_headers& headers, std::uint64_t bits);

} // namespace gr::wlan
