// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_layout.h"

#include <gnuradio/wlan/formats/data_decoder.h>
#include <gnuradio/wlan/formats/dmg/edmg_header_decoder.h>

namespace gr::wlan::dmg {

/*!
 * Undoes encode_packet() part by part, and runs one scrambler through the parts. Each
 * function takes a soft value for each coded bit of its part.
 */
class part_decoder
{
public:
    explicit part_decoder(const ldpc_decoder_options& options);

    //! The header, whose HCS is not yet checked. It sets the scrambler.
    std::uint64_t sc_header(span<const float> soft);

    edmg_header_result header_a(span<const float> soft, bool is_first);

    //! \tparam Soft float or int8_t.
    template <typename Soft>
    decoded_data data(span<const Soft> soft, const ppdu& part);

    //! From the first codeword.
    std::uint64_t control_header(span<const float> soft);
    //! From all codewords.
    decoded_data control(span<const float> soft, int length);

    //! A whole packet of one PPDU. Of its headers, only the seed is used.
    decoded_data packet(span<const float> soft, const ppdu& part);

private:
    ldpc_codeword_decoder& decoder_for(const ldpc_code& code);
    decoded_data control_octets(span<const float> soft, span<const int> n_data);

    ldpc_decoder_options d_options;
    std::vector<ldpc_codeword_decoder> d_decoders;
    edmg_header_a_decoder d_header_a;
    int d_seed = 0;
    int d_state = 1;
};

} // namespace gr::wlan::dmg
