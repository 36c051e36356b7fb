// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bits.h>
#include <gnuradio/wlan/formats/mode.h>

#include <complex>
#include <optional>
#include <string>

/*! \file
 * The stages between the coded bits of an OFDM packet and its inverse DFT, for checking
 * another transmitter.
 */

namespace gr::wlan {

struct WLAN_API symbol_stages {
    //! One symbol of the preamble, or a run of data symbols.
    struct field {
        std::string name;
        int n_symbols = 0;
        int symbol_ns = 0; //!< With the guard interval.
    };

    /*!
     * \param coded The data field, as from data_encoder::encode().
     * \param length The PSDU's octets.
     * \returns nothing if the format is not OFDM.
     */
    static std::optional<symbol_stages>
    of(bit_view coded, std::int64_t length, const phy_mode& mode);

    int n_sym = 0;
    //! Unpacked bits after the stream parser, as [spatial stream][symbol][bit].
    std::vector<std::uint8_t> parsed;
    //! The same in the order of the data tones: after the segment parser, and the
    //! interleaver or LDPC tone mapper. With DCM, also the bits of each point's twin.
    std::vector<std::uint8_t> interleaved;
    //! As [spatial stream][symbol][data tone].
    std::vector<std::complex<float>> points;
    //! After STBC and with the pilots, but ahead of scaling, cyclic shifts and tone
    //! rotation: [space-time stream][symbol][tone], from -N/2 to N/2 - 1.
    std::vector<std::complex<float>> tones;
    std::vector<field> fields; //!< Of the whole packet, in order.
};

} // namespace gr::wlan
