// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

/*! \file
 * The PHY headers and the durations that they announce. Bit 0 of a field is sent first.
 */

namespace gr::wlan {

//! The size of a packet.
struct WLAN_API ppdu_timing {
    int n_sym = 0;     //!< Data symbols.
    int n_ltf = 0;     //!< HT-, VHT-, HE- or EHT-LTFs ahead of the data; otherwise 0.
    int l_length = 0;  //!< The LENGTH in L-SIG.
    int n_samples = 0; //!< At the mode's sample_rate(), and without a window.

    //! \throws std::invalid_argument if the packet outlasts what L-SIG can announce.
    static ppdu_timing from_mode(std::int64_t length, const phy_mode& mode);
};

//! The 24 bits of L-SIG for non-HT rate \p mcs, 0 to 7, and a LENGTH of 1 to 4095.
WLAN_API std::uint32_t l_sig_bits(int mcs, int length);

//! The 48 bits of HT-SIG.
WLAN_API std::uint64_t ht_sig_bits(std::int64_t length, const phy_mode& mode);

//! Bits 34 to 41 of HT-SIG: the CRC of bits 0 to 33 of \p field.
WLAN_API std::uint8_t ht_sig_crc(std::uint64_t field);

} // namespace gr::wlan
