// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bcc.h>
#include <gnuradio/wlan/coding/ldpc_parameters.h>
#include <gnuradio/wlan/coding/scrambler.h>

/*! \file
 * The layout of an OFDM data field, and its scrambling. A format works out the sizes.
 */

namespace gr::wlan {

//! The bits of HE and EHT symbols that the code leaves free.
struct post_fec_padding {
    int n_symbols = 0; //!< So many last symbols each end with
    int n_bits = 0;    //!< this many bits of the scrambler's sequence.
    //! Whether every other symbol ends with one zero, because N_CBPS is odd.
    bool odd_bit = false;

    bool any() const { return n_bits > 0 || odd_bit; }
};

//! All that the encoders and decoders need to know of a data field.
struct data_sizes {
    fec_coding coding = fec_coding::ldpc;
    int psdu_length = 0; //!< Octets, with any delimiter and padding that the format adds.
    int n_cbps = 0;
    int n_sym = 0;
    ldpc_parameters ldpc; //!< With LDPC only.
    bcc_parameters bcc;   //!< With BCC only, as are the next two.
    bcc_encoders encoders;
    int tail_start = 0;        //!< The bit at which the tail begins.
    std::uint16_t service = 0; //!< SERVICE before scrambling. Bit 0 is sent first.
    int scrambler_degree = legacy_scrambler_degree;
    post_fec_padding post_fec = {};

    //! The bits that the encoder takes.
    int n_data() const { return coding == fec_coding::ldpc ? ldpc.n_pld : bcc.n_data(); }
    //! The coded bits of all symbols, with any post-FEC padding.
    int n_coded() const { return n_sym * n_cbps; }
    //! Those that come from the encoder.
    int n_avbits() const
    {
        return coding == fec_coding::ldpc ? ldpc.n_avbits : bcc.n_avbits;
    }
};

//! SERVICE and the PSDU, with any tail and pad bits.
WLAN_API void make_data_field(span<const std::uint8_t> psdu,
                              const data_sizes& sizes,
                              packed_bits& data);

//! The same, scrambled. With BCC the tail is cleared after scrambling.
WLAN_API void scramble_data_field(span<const std::uint8_t> psdu,
                                  const data_sizes& sizes,
                                  int seed,
                                  packed_bits& scrambled);

/*!
 * Takes the PSDU out of a scrambled data field.
 * \returns the seed that SERVICE shows. It is 0, which no sender uses, if those bits are
 * zero.
 */
WLAN_API int descramble_data_field(bit_view scrambled,
                                   const data_sizes& sizes,
                                   std::vector<std::uint8_t>& psdu);

//! SERVICE as it was before \p seed scrambled it.
WLAN_API std::uint16_t
descramble_service(bit_view scrambled, int seed, int degree = legacy_scrambler_degree);

//! The seed that the first bits of SERVICE show, or 0 if they are zero.
WLAN_API int recover_seed(bit_view scrambled, int degree);

} // namespace gr::wlan
