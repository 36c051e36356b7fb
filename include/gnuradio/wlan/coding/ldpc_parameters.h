// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

namespace gr::wlan {

//! What one codeword of a PPDU sends, in this order.
struct ldpc_codeword_layout {
    int n_data;   //!< Payload bits. Shortening zeros fill the rest of the k, unsent.
    int n_parity; //!< The first parity bits. The rest are punctured.
    int n_rep;    //!< Repeated bits: a cyclic copy of the two parts above.

    int n_sent() const { return n_data + n_parity + n_rep; }
};

//! The quantities of the LDPC PPDU encoding process, IEEE 802.11-2020 19.3.11.7.5.
struct WLAN_API ldpc_parameters {
    static constexpr int max_n_avbits = 1 << 28;

    code_rate rate;
    int n_pld = 0;             //!< Payload bits: SERVICE and the PSDU.
    int n_cbps = 0;            //!< Coded bits a symbol; 0 after from_sizes().
    int n_avbits = 0;          //!< Coded bits sent, those of the extra symbol included.
    int n_cw = 0;              //!< Codewords.
    int l_ldpc = 0;            //!< Codeword length.
    int n_shrt = 0;            //!< Shortening bits, over all codewords.
    int n_punc = 0;            //!< Punctured bits, over all codewords.
    int n_rep = 0;             //!< Repeated bits, over all codewords.
    int n_sym = 0;             //!< OFDM symbols; 0 after from_sizes().
    bool extra_symbol = false; //!< Whether the test for heavy puncturing fired.
    //! If not 0, the data bits of the first codeword, as in a DMG control packet. Each
    //! later one has an equal share of the rest, rounded up, and the last what is left.
    int n_first_data = 0;

    //! For a PSDU of \p length octets in an HT mode with LDPC coding.
    static ldpc_parameters from_mode(std::int64_t length, const phy_mode& mode);

    /*!
     * For N_pld and N_avbits derived elsewhere, as in VHT and HE.
     * \param n_avbits The value before the test for heavy puncturing.
     * \param extra_bits What N_avbits grows by if that test fires.
     */
    static ldpc_parameters
    from_sizes(code_rate rate, int n_pld, int n_avbits, int extra_bits = 0);

    //! \throws std::invalid_argument if the fields, set by hand, do not add up.
    void validate() const;

    //! What codeword \p index sends. Shortened, punctured and repeated bits are spread
    //! evenly, and the first codewords take the remainders.
    ldpc_codeword_layout codeword(int index) const;
};

} // namespace gr::wlan
