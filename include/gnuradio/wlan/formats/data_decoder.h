// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_decoder.h>
#include <gnuradio/wlan/coding/ldpc_parameters.h>
#include <gnuradio/wlan/coding/viterbi_decoder.h>

/*! \file
 * From the soft values of the data field back to the PSDU: data_encoder in reverse.
 */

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

private:
    template <typename Soft>
    void decode_words(span<const Soft> soft,
                      const ldpc_parameters& parameters,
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

struct decoded_data {
    std::vector<std::uint8_t> psdu; //!< With its FCS, which has not been checked.
    //! From the first seven SERVICE bits. It is 0, which no sender uses, if they are
    //! zero.
    int scrambler_seed = 0;
    /*!
     * Whether there is a seed and, with LDPC, every codeword is ok. The convolutional
     * code cannot tell that it failed: only the FCS can.
     */
    bool ok = false;
    double iterations = 0;              //!< The mean for a codeword; 0 with BCC.
    std::vector<ldpc_status> codewords; //!< Empty with BCC.
};

//! Decodes and descrambles. It keeps its buffers, so use one object for each thread.
class WLAN_API data_decoder
{
public:
    explicit data_decoder(const ldpc_decoder_options& options = {});

    /*!
     * \param soft All N_avbits values, in the order of data_encoder's output.
     * \param length The octets in the PSDU.
     * \returns a result that is valid until the next call.
     */
    const decoded_data&
    decode(span<const float> soft, std::int64_t length, const phy_mode& mode);
    const decoded_data&
    decode(span<const std::int8_t> soft, std::int64_t length, const phy_mode& mode);

    //! For LDPC parameters derived elsewhere. N_pld must be SERVICE and whole octets.
    const decoded_data& decode(span<const float> soft, const ldpc_parameters& parameters);

private:
    void
    decode_bcc(span<const std::int8_t> soft, std::int64_t length, const phy_mode& mode);
    const decoded_data& descramble(std::int64_t length);

    ldpc_ppdu_decoder d_ldpc;
    viterbi_decoder d_viterbi;
    std::vector<std::int8_t> d_quantized;
    std::vector<std::int8_t> d_one_encoder;
    packed_bits d_parts[2];
    packed_bits d_scrambled;
    decoded_data d_result;
};

} // namespace gr::wlan
