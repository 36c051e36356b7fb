// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/he/he_packet.h"
#include "formats/he/he_signal.h"

/*! \file
 * U-SIG and EHT-SIG, for one user on the whole band.
 */

namespace gr::wlan {

//! The pairs of LTF size and guard interval, by their codes.
inline constexpr std::pair<int, int> eht_ltf_and_guard[] = {
    { 2, 800 }, { 2, 1600 }, { 4, 800 }, { 4, 3200 }
};

//! Rates 0 to 3 are BPSK, QPSK, 16-QAM, and BPSK with DCM.
signal_format eht_sig_format(int rate);

//! The 42 bits ahead of the CRC. \param sig_rate That of EHT-SIG, 0 to 3.
std::uint64_t u_sig_bits(const he_packet& packet, int sig_rate);
//! Those of a packet with data.
std::uint64_t eht_sig_bits(const he_packet& packet);

packet_plan eht_plan(const he_packet& packet, int sig_rate = 0);

//! \throws std::invalid_argument if no packet has this \p u_sig.
header_verdict read_eht_headers(const received_headers& headers, std::uint64_t u_sig);

} // namespace gr::wlan
