// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bits.h>

#include <string>

/*! \file
 * EDMG-Header-A in the second and later PPDUs of an 802.11ay A-PPDU, as submission IEEE
 * 802.11-17/1678r0 defines it. Whether 802.11ay-2021 kept the procedure is unconfirmed.
 */

namespace gr::wlan {

//! The bits of the header without its HCS.
inline constexpr std::size_t edmg_header_bits = 112;
inline constexpr std::size_t dmg_hcs_bits = 16;

enum class edmg_phy { sc, ofdm };

//! "sc" or "ofdm".
WLAN_API std::string to_string(edmg_phy phy);
WLAN_API edmg_phy parse_edmg_phy(const std::string& text);

//! How a header is sent. The sizes are defined for a valid mode only.
struct WLAN_API edmg_mode {
    static constexpr int max_ncb = 4;
    static constexpr int max_nsts = 8;

    edmg_phy phy = edmg_phy::sc;
    int ncb = 1;  //!< Bonded 2.16 GHz channels.
    int nsts = 1; //!< Space-time streams.

    //! \throws std::invalid_argument if \p ncb or \p nsts is out of range.
    void validate() const;

    int n_sd() const;       //!< Data tones of an OFDM symbol.
    int block_bits() const; //!< Coded bits in one SC block or OFDM symbol.
    int coded_bits() const { return 2 * block_bits() * nsts; } //!< Over all streams.
};

//! Every stage of a header. Where there is a part for each half, they follow in turn.
struct WLAN_API edmg_header_stages {
    packed_bits data;      //!< The header and its HCS: 128 bits.
    packed_bits scrambled; //!< bq
    packed_bits shortened; //!< For each half, its 64 bits and 440 zeros.
    packed_bits encoded;   //!< For each half, a codeword of 672 bits.
    packed_bits copies;    //!< c1 and c2: 448 bits each for SC, and 672 for OFDM.
    packed_bits blocks;    //!< cb1 and cb2: each repeated to fill a block.
    packed_bits repeated;  //!< cb1 and cb2 for each stream.
    packed_bits coded;     //!< The same after the mask: what is modulated.
    int state = 0;         //!< The data scrambler's, after the header.

    //! The stages in order, under the names of their members.
    std::vector<std::pair<const char*, bit_view>> named() const;
};

/*!
 * Encodes a header of 112 bits, which are opaque here.
 * \param state The data scrambler's, after the data field of the PPDU before.
 */
WLAN_API edmg_header_stages edmg_header_a(bit_view header,
                                          int state,
                                          const edmg_mode& mode = {});

//! The CRC-16 of the DMG and EDMG header check sequence, which is sent low octet first.
WLAN_API std::uint16_t dmg_hcs(span<const std::uint8_t> header);

/*!
 * The x^7 + x + 1 sequence from all ones, which masks the coded bits from the 225th on.
 * The polynomial and the start are those of Header-B; the draft's clause was not seen.
 */
WLAN_API packed_bits edmg_pn_sequence(std::size_t n_bits);

} // namespace gr::wlan
