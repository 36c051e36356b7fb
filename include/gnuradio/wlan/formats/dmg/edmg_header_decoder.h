// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_decoder.h>
#include <gnuradio/wlan/formats/dmg/edmg_header.h>

namespace gr::wlan {

struct edmg_header_result {
    bool ok = false;  //!< Whether the HCS is right.
    packed_bits bits; //!< The 112 bits of the header; on failure, the best guess.
    int state = 0;    //!< The data scrambler's, after the header.
};

//! Undoes edmg_header_a(). Use one object for each thread.
class WLAN_API edmg_header_a_decoder
{
public:
    explicit edmg_header_a_decoder(const ldpc_decoder_options& options = {});

    /*!
     * Adds up all copies in all streams, decodes, descrambles and checks the HCS.
     * \param soft One value for each bit of edmg_header_stages::coded. Give zeros for a
     *             stream that was not received, and weigh the others by their SNR.
     * \param state The data scrambler's, at the start of the header.
     */
    edmg_header_result
    decode(span<const float> soft, int state, const edmg_mode& mode = {});

private:
    ldpc_codeword_decoder d_decoder;
};

} // namespace gr::wlan
