// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bits.h>
#include <gnuradio/wlan/formats/mode.h>

#include <string_view>

/*! \file
 * The binary convolutional code of IEEE 802.11-2020 17.3.5.6 and 19.3.11.6.
 */

namespace gr::wlan {

//! The generators of outputs A and B. The highest of the 7 bits taps the newest input.
inline constexpr unsigned bcc_generators[] = { 0133, 0171 };

//! The zeros that return one encoder to state zero.
inline constexpr int bcc_tail_bits = 6;

//! Which of A0 B0 A1 B1 ... a rate keeps: "11", "1110", "111001" or "1110011001".
WLAN_API std::string_view bcc_puncturing(code_rate rate);

//! The coded bits that \p n_bits input bits give.
WLAN_API std::size_t bcc_coded_size(std::size_t n_bits, code_rate rate);

//! Encodes from state zero and punctures. No tail is added.
WLAN_API void bcc_encode(bit_view bits, code_rate rate, packed_bits& coded);

//! The sizes in a data field that is coded with BCC.
struct WLAN_API bcc_parameters {
    int n_pld = 0;    //!< SERVICE and the PSDU.
    int n_tail = 0;   //!< Tail bits of all encoders.
    int n_pad = 0;    //!< Bits that fill the last symbol.
    int n_sym = 0;    //!< OFDM symbols.
    int n_avbits = 0; //!< Coded bits sent.

    static bcc_parameters from_mode(std::int64_t length, const phy_mode& mode);

    int n_data() const { return n_pld + n_tail + n_pad; }
};

/*!
 * The encoders that share a data field. They take the input bits in turn.
 *
 * Their output is merged as the stream parser reads it: in each symbol, a turn of the
 * first encoder, one of the second, and so on, and then what is left of each.
 */
struct bcc_encoders {
    code_rate rate;
    int n_es = 1;
    int turn = 1;   //!< Coded bits: the stream parser's s, times N_SS.
    int n_cbps = 1; //!< Of all encoders together.
};

//! Encodes a scrambled data field. Use one object for each thread.
class WLAN_API bcc_ppdu_encoder
{
public:
    /*!
     * \param scrambled A whole number of symbols, with tail and pad bits.
     * \param unpunctured If given, receives A0 B0 A1 B1 ..., encoder after encoder.
     */
    void encode(bit_view scrambled,
                const bcc_encoders& encoders,
                packed_bits& coded,
                packed_bits* unpunctured = nullptr);
    //! With the encoders of \p mode.
    void encode(bit_view scrambled,
                const phy_mode& mode,
                packed_bits& coded,
                packed_bits* unpunctured = nullptr);

private:
    std::vector<packed_bits> d_input;
    std::vector<packed_bits> d_output;
};

} // namespace gr::wlan
