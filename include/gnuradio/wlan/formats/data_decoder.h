// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bcc_ppdu_decoder.h>
#include <gnuradio/wlan/coding/data_field.h>
#include <gnuradio/wlan/coding/ldpc_ppdu_decoder.h>

/*! \file
 * From the soft values of the data field back to the PSDU: data_encoder in reverse.
 */

namespace gr::wlan {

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
    std::uint16_t service = 0;          //!< SERVICE, descrambled. Bit 0 was sent first.
};

//! Decodes and descrambles. It keeps its buffers, so use one object for each thread.
class WLAN_API data_decoder
{
public:
    explicit data_decoder(const ldpc_decoder_options& options = {});

    /*!
     * \param soft All N_avbits values, in the order of data_encoder's output.
     * \param length The octets that data_encoder was given, which are those returned.
     * \returns a result that is valid until the next call.
     */
    const decoded_data&
    decode(span<const float> soft, std::int64_t length, const phy_mode& mode);
    const decoded_data&
    decode(span<const std::int8_t> soft, std::int64_t length, const phy_mode& mode);

    //! For LDPC parameters derived elsewhere. N_pld must be SERVICE and whole octets.
    const decoded_data& decode(span<const float> soft, const ldpc_parameters& parameters);

    //! For sizes that are known already. It gives the whole PSDU, with any padding.
    const decoded_data& decode_field(span<const std::int8_t> soft,
                                     const data_sizes& sizes);

    /*!
     * As much of the PSDU as \p soft holds, which may end after any symbol.
     * \param may_give_up As in ldpc_ppdu_decoder::decode_start().
     */
    const decoded_data&
    decode_start(span<const std::int8_t> soft, const data_sizes& sizes, bool may_give_up);

private:
    const decoded_data& unframed(std::int64_t length, const phy_mode& mode);
    const decoded_data& descramble(const data_sizes& sizes);

    ldpc_decoder_options d_options;
    ldpc_ppdu_decoder d_ldpc;
    bcc_ppdu_decoder d_bcc;
    std::vector<std::int8_t> d_quantized;
    packed_bits d_scrambled;
    decoded_data d_result;
};

} // namespace gr::wlan
