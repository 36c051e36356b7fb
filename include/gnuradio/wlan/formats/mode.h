// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/base/code_rate.h>

#include <cstdint>
#include <string>

namespace gr::wlan {

enum class ppdu_format {
    non_ht, //!< 802.11a/g/p
    ht,     //!< 802.11n, HT-mixed
    dmg,    //!< 802.11ad
    edmg,   //!< 802.11ay
    vht,    //!< 802.11ac
    he,     //!< 802.11ax
    eht,    //!< 802.11be
    dsss    //!< 802.11b
};

//! The guard interval of EDMG.
enum class guard_type { normal, short_guard, long_guard };

//! The name in a mode, such as "ht".
WLAN_API std::string to_string(ppdu_format format);
//! "bcc" or "ldpc".
WLAN_API std::string to_string(fec_coding coding);
//! "normal", "short" or "long".
WLAN_API std::string to_string(guard_type guard);
WLAN_API ppdu_format parse_format(const std::string& text);
WLAN_API fec_coding parse_coding(const std::string& text);
WLAN_API guard_type parse_guard(const std::string& text);

/*!
 * How a frame is sent.
 *
 * Whatever takes a mode validates it. The derived quantities, named as in the standard,
 * are defined for a valid mode only. Each member has a row in the table of mode_fields().
 */
struct WLAN_API phy_mode {
    ppdu_format format = ppdu_format::ht;
    int mcs = 0;
    int bandwidth = 20; //!< MHz. Non-HT above 20 is non-HT duplicate.
    fec_coding coding = fec_coding::ldpc;
    int stbc = 0; //!< N_STS - N_SS
    bool short_gi = false;
    bool smoothing = true;    //!< The HT-SIG bit that allows channel smoothing.
    bool aggregation = false; //!< The data is an A-MPDU already.

    int streams = 1; //!< N_SS, where the MCS does not include it.
    int group_id = 63;
    int partial_aid = 0;
    int guard_ns = 800;
    int ltf = 2; //!< 1, 2 or 4, for the 1x, 2x and 4x LTF.
    bool dcm = false;
    int extended_range = 0; //!< The tones of an ER SU packet: 242 or 106. Otherwise 0.
    int midamble = 0;       //!< The data symbols between midambles; 0 for none.
    int padding_us = 16;    //!< The nominal packet padding.
    int bss_color = 0;
    bool uplink = false;
    bool short_preamble = false;
    guard_type guard = guard_type::normal;
    bool long_ldpc = false;
    int extended_mcs =
        0; //!< The digit after the point of DMG's MCS 9.1 and 12.1 to 12.6.
    bool txop_ps_not_allowed = false;
    int eof_padding = 0; //!< How many of the data's last octets are EOF padding already.
    //! The tones of the user's resource unit in an OFDMA packet. Otherwise 0.
    int ru_size = 0;
    int ru_index = 1; //!< Which of the units of that size, from 1 for the lowest.
    int sta_id = 0;   //!< The user, as OFDMA and EHT packets name it.

    static phy_mode ht(int mcs, fec_coding coding = fec_coding::ldpc, int bandwidth = 20);
    static phy_mode non_ht(int mcs, int bandwidth = 20);

    //! \throws std::invalid_argument if the standard has no such mode.
    void validate() const;
    //! As validate(), and refuses a PSDU length that the header cannot carry.
    void validate(std::int64_t length) const;

    bool is_ht() const { return format == ppdu_format::ht; }
    int max_length() const; //!< PSDU octets

    code_rate rate() const;
    int n_bpsc() const; //!< Coded bits a tone, in one stream.
    int n_sd() const;   //!< Data tones.
    int n_es() const;   //!< Convolutional encoders, where the coding is BCC.
    int n_dbps() const; //!< Data bits a symbol.
    int n_tone() const; //!< Data and pilot tones; of one copy in non-HT duplicate.
    int n_ss() const;   //!< Spatial streams.
    int n_sts() const { return n_ss() + stbc; }     //!< Space-time streams, and antennas.
    int n_cbps() const;                             //!< Coded bits a symbol.
    int m_stbc() const { return stbc > 0 ? 2 : 1; } //!< Symbols come in groups of this.
    //! The stream parser's s: the bits that go to one stream in a turn.
    int parser_bits() const { return n_bpsc() > 1 ? n_bpsc() / 2 : 1; }
    //! The bits of the scrambler's state and seed: 7, or 11 in EHT.
    int scrambler_degree() const;
    double data_rate() const;   //!< Mb/s
    double sample_rate() const; //!< Hz, of a waveform that is not oversampled.
};

WLAN_API bool operator==(const phy_mode& a, const phy_mode& b);
inline bool operator!=(const phy_mode& a, const phy_mode& b) { return !(a == b); }

} // namespace gr::wlan
