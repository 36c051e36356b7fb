// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dsss/dsss_layout.h"

#include <gnuradio/wlan/formats/received_packet.h>
#include <gnuradio/wlan/span.h>

#include <array>

/*! \file
 * The bits of an 802.11b packet: its header, and the scrambler that covers all of it.
 */

namespace gr::wlan::dsss {

//! SIGNAL, SERVICE, LENGTH and the CRC.
using header_octets = std::array<std::uint8_t, header_length>;

header_octets make_header(int length, int mcs);

struct header_fields {
    std::optional<loss> refusal; //!< If set, the rest means nothing.
    int mcs = 0;
    int length = 0; //!< Octets, from 1 to max_psdu_length.
};

//! \p octets may hold anything.
header_fields parse_header(const header_octets& octets, bool short_preamble);

//! The octets of a whole packet, from SYNC on, before scrambling.
std::vector<std::uint8_t> packet_octets(span<const std::uint8_t> psdu,
                                        const phy_mode& mode);

//! The self-synchronising x^7 + x^4 + 1 scrambler. Its state is the last seven bits sent.
class scrambler
{
public:
    //! \param seed Has the latest bit in bit 0.
    explicit scrambler(unsigned seed = 0);

    void scramble(span<std::uint8_t> octets);
    void descramble(span<std::uint8_t> octets);

    //! The seed of a packet whose SFD leaves \p state, which is written as a seed is.
    static int seed_before(unsigned state, const preamble_kind& preamble);

private:
    unsigned d_history = 0; //!< The oldest bit is bit 0.
};

} // namespace gr::wlan::dsss
