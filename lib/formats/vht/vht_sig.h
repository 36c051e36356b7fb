// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/ofdm_format.h"

/*! \file
 * VHT-SIG-A and VHT-SIG-B: IEEE 802.11-2020 21.3.8.3.3 and 21.3.8.3.6. Bit 0 of a field
 * is sent first.
 */

namespace gr::wlan {

//! What VHT-SIG-A says of a packet for one user.
struct vht_sig_a {
    phy_mode mode;
    bool disambiguation = false; //!< Short GI, and N_SYM mod 10 is 9.
    bool extra_symbol = false;   //!< LDPC added symbols.

    //! The 48 bits.
    std::uint64_t bits() const;

    //! Nothing if the CRC is bad, or STBC has an odd stream. The mode is not validated.
    static std::optional<vht_sig_a> parse(std::uint64_t bits);
};

//! The two symbols that carry \p bits.
std::vector<spectrum> vht_sig_a_symbols(std::uint64_t bits);

//! The symbol of VHT-SIG-B. An \p apep_length of 0 gives that of a sounding packet.
spectrum vht_sig_b_symbol(int apep_length, int bandwidth);

//! SERVICE, which carries the CRC of VHT-SIG-B.
std::uint16_t vht_service(int apep_length, int bandwidth);

} // namespace gr::wlan
