// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_code.h>
#include <gnuradio/wlan/coding/ldpc_parameters.h>

namespace gr::wlan {

//! What lies between the payload and the coded bits, codeword after codeword.
struct ldpc_trace {
    packed_bits shortened; //!< k bits each, shortening zeros included.
    packed_bits encoded;   //!< n bits each, before anything is dropped or repeated.
};

//! Shortens, encodes, punctures and repeats. Use one object for each thread.
class WLAN_API ldpc_ppdu_encoder
{
public:
    explicit ldpc_ppdu_encoder(ldpc_method method = ldpc_method::automatic);

    /*!
     * Turns N_pld scrambled bits into the N_avbits bits that are sent.
     * \param trace If given, receives the stages in between.
     */
    void encode(bit_view payload,
                const ldpc_parameters& parameters,
                packed_bits& coded,
                ldpc_trace* trace = nullptr);

private:
    ldpc_method d_method;
    std::vector<std::uint8_t> d_information;
    std::vector<std::uint8_t> d_codewords;
};

} // namespace gr::wlan
