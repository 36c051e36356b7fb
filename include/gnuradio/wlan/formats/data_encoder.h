// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/data_field.h>
#include <gnuradio/wlan/coding/ldpc_ppdu_encoder.h>
#include <gnuradio/wlan/coding/scrambler.h>

/*! \file
 * From a PSDU, which includes its FCS, to the coded bits of the data field.
 *
 * From VHT on, every PSDU is a padded A-MPDU. What takes a mode then takes one frame, or
 * with `aggregation` an A-MPDU, and adds the delimiter and the padding. Lengths count the
 * octets given. Empty data gives a sounding packet, which has no coded bits.
 */

#include <optional>

namespace gr::wlan {

//! How a PSDU of \p length octets is padded and coded.
WLAN_API data_sizes data_field_sizes(std::int64_t length, const phy_mode& mode);

//! The OFDM symbols in the data field, for either coding.
WLAN_API int data_symbols(std::int64_t length, const phy_mode& mode);

/*!
 * Puts SERVICE ahead of the PSDU and scrambles them. With BCC, tail and pad bits follow,
 * and the tail is cleared after scrambling.
 */
WLAN_API void scramble_data_field(span<const std::uint8_t> psdu,
                                  const phy_mode& mode,
                                  int seed,
                                  packed_bits& scrambled);

//! Every stage of the data field.
struct data_stages {
    packed_bits data;      //!< SERVICE and the PSDU; with BCC also tail and pad bits.
    packed_bits scrambled; //!< As from scramble_data_field().
    packed_bits shortened; //!< LDPC only: see ldpc_trace.
    packed_bits encoded;   //!< Before puncturing and repetition.
    packed_bits coded;     //!< What the stream parser takes.
};

//! Scrambles and encodes. It keeps its buffers, so use one object for each thread.
class WLAN_API data_encoder
{
public:
    explicit data_encoder(ldpc_method method = ldpc_method::automatic);

    //! \returns the coded bits before stream parsing, valid until the next call.
    const packed_bits&
    encode(span<const std::uint8_t> psdu, const phy_mode& mode, int seed = default_seed);

    //! The same, for sizes that are known already, and the whole PSDU with any padding.
    const packed_bits&
    encode_field(span<const std::uint8_t> psdu, const data_sizes& sizes, int seed);

    data_stages
    stages(span<const std::uint8_t> psdu, const phy_mode& mode, int seed = default_seed);

private:
    ldpc_ppdu_encoder d_ldpc;
    bcc_ppdu_encoder d_bcc;
    packed_bits d_scrambled;
    packed_bits d_coded;
    //! The last frame's. Working out the sizes costs a fifth as much as coding 1500
    //! octets.
    std::size_t d_length = 0;
    std::optional<phy_mode> d_mode;
    data_sizes d_sizes;
    std::vector<std::uint8_t> d_framed;
};

} // namespace gr::wlan
