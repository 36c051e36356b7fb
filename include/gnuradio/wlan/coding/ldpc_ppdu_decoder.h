// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bits.h>
#include <gnuradio/wlan/coding/ldpc_decoder.h>
#include <gnuradio/wlan/coding/ldpc_parameters.h>

namespace gr::wlan {

/*!
 * Restores shortening, erases punctures, adds repetitions together and decodes.
 * Use one object for each thread.
 */
class WLAN_API ldpc_ppdu_decoder
{
public:
    explicit ldpc_ppdu_decoder(const ldpc_decoder_options& options = {});

    /*!
     * Turns N_avbits soft values into the N_pld scrambled bits.
     * \param status Receives an entry for each codeword.
     */
    void decode(span<const float> soft,
                const ldpc_parameters& parameters,
                packed_bits& payload,
                std::vector<ldpc_status>& status);
    void decode(span<const std::int8_t> soft,
                const ldpc_parameters& parameters,
                packed_bits& payload,
                std::vector<ldpc_status>& status);

    /*!
     * The same for the codewords that lie wholly in \p soft, which may end early.
     * \param may_give_up Stop once most codewords so far, and at least two, have failed.
     */
    void decode_start(span<const std::int8_t> soft,
                      const ldpc_parameters& parameters,
                      bool may_give_up,
                      packed_bits& payload,
                      std::vector<ldpc_status>& status);

private:
    template <typename Soft>
    void decode_words(span<const Soft> soft,
                      const ldpc_parameters& parameters,
                      bool may_give_up,
                      std::vector<Soft>& words,
                      packed_bits& payload,
                      std::vector<ldpc_status>& status);
    ldpc_codeword_decoder& decoder_for(const ldpc_parameters& parameters);

    ldpc_decoder_options d_options;
    std::vector<ldpc_codeword_decoder> d_decoders;
    std::vector<float> d_float_words;
    std::vector<std::int8_t> d_int8_words;
    std::vector<std::uint8_t> d_information;
};

} // namespace gr::wlan
