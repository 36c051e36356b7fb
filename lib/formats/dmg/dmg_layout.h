// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/golay.h"

#include <gnuradio/wlan/coding/ldpc_code.h>
#include <gnuradio/wlan/formats/mode.h>

/*! \file
 * The sizes and positions in a DMG or EDMG packet, for transmitter and receiver alike.
 * Positions count chips from the start of the STF.
 */

namespace gr::wlan::dmg {

inline constexpr double chip_rate = 1.76e9;
inline constexpr int channel_width = 2160; //!< MHz

inline constexpr int period_chips = 128; //!< Of the STF.
inline constexpr int cef_chips = 1152;
inline constexpr int sc_preamble_chips = 2176 + cef_chips;
inline constexpr int control_preamble_chips = 6400 + cef_chips;
inline constexpr int block_chips = 512; //!< With one guard.
inline constexpr int header_guard_chips = 64;
inline constexpr int header_symbols = block_chips - header_guard_chips;
inline constexpr int header_chips = 2 * block_chips; //!< Of either SC header.
inline constexpr int spreading_chips = 32; //!< For each bit of a control packet.

inline constexpr int max_dmg_length = 262143;
inline constexpr int max_edmg_length = 4194303;
inline constexpr int min_control_length = 14;
inline constexpr int max_control_length = 1023;

//! The default mode of DMG, with this MCS.
phy_mode dmg_mode(int mcs, int extended_mcs = 0);
//! The same for EDMG.
phy_mode edmg_sc_mode(int mcs);

inline bool is_edmg(const phy_mode& mode) { return mode.format == ppdu_format::edmg; }
inline bool is_control(const phy_mode& mode) { return mode.mcs == 0; }

//! One PPDU of a packet. Only an EDMG A-PPDU has more than one.
struct ppdu {
    phy_mode mode;
    int length = 0; //!< PSDU octets.
};

//! How the data field of a single-carrier mode is coded and mapped.
struct sc_coding {
    explicit sc_coding(const phy_mode& mode);

    int n_bpsc;
    code_rate rate;
    bool repeated;   //!< At MCS 1 the data is sent twice, in place of half of the k bits.
    int n;           //!< The bits of the LDPC code,
    int k;           //!< and its information bits.
    int n_data;      //!< The data bits in a codeword.
    int n_punctured; //!< The first parity bits, which rate 7/8 leaves out.
    int n_symbols;   //!< In a block.
    int interleaver_rows = 1;

    ldpc_code code() const;
    int n_sent() const { return n - n_punctured; }
    int n_cbps() const { return n_symbols * n_bpsc; }
    int n_codewords(int length) const { return (8 * length + n_data - 1) / n_data; }
    int n_blocks(int length) const
    {
        return (n_codewords(length) * n_sent() + n_cbps() - 1) / n_cbps();
    }
    //! The most octets that \p n_blocks hold.
    int capacity(int n_blocks) const
    {
        return n_blocks * n_cbps() / n_sent() * n_data / 8;
    }
    //! The place in its block at which a \p symbol is sent.
    int place_of(int symbol) const;
};

//! Where the parts of a single-carrier PPDU lie.
struct ppdu_place {
    //! \param start Of the guard of the header that describes the PPDU.
    ppdu_place(const ppdu& part, std::int64_t start);

    int n_blocks;
    std::int64_t data; //!< The first symbol. A guard follows each block.
    std::int64_t end;
    std::int64_t next; //!< Where a further PPDU would start.
};

//! The start of the header that describes the first PPDU: in EDMG, Header-A.
inline int first_ppdu_start(const phy_mode& mode)
{
    return sc_preamble_chips + (is_edmg(mode) ? header_chips : 0);
}

//! The codewords of a control packet. The first has the header and 6 octets.
struct control_coding {
    static constexpr int header_bits = 40;
    static constexpr int first_bits = 88;
    static constexpr int parity_bits = 168;

    explicit control_coding(int length);

    int n_bits; //!< Of header and PSDU.
    int n_codewords;

    //! The data bits of a \p codeword.
    int n_data(int codeword) const;
    int n_coded() const { return n_bits + parity_bits * n_codewords; }
};

//! The coded bits of a whole packet, with those of its headers.
std::size_t coded_size(span<const ppdu> packet);

std::int64_t packet_chips(span<const ppdu> packet);

//! Refuses a packet that lasts too long.
void check_duration(span<const ppdu> packet);

} // namespace gr::wlan::dmg
