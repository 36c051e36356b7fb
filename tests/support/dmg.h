// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_encoder.h"
#include "formats/dmg/dmg_modulator.h"
#include "formats/dmg/unconfirmed.h"
#include "support/testing.h"

#include <gnuradio/wlan/coding/crc.h>

namespace gr::wlan::test {

//! Random octets with their FCS, \p length in all.
inline octets dmg_frame(std::mt19937& random, std::size_t length)
{
    octets psdu(length - fcs_size);
    std::generate(psdu.begin(), psdu.end(), std::ref(random));
    append_fcs(psdu);
    return psdu;
}

//! A packet in \p mode whose headers say something else. The HCS is made right.
inline samples forged_packet(const octets& psdu,
                             const phy_mode& mode,
                             std::uint64_t header,
                             const std::vector<packed_bits>& header_a = {})
{
    const dmg::ppdu part{ mode, static_cast<int>(psdu.size()) };
    const std::uint8_t* const first = psdu.data();
    packed_bits coded;
    dmg::encode_sc_packet(
        dmg::with_hcs(header, 6), header_a, { &part, 1 }, { &first, 1 }, coded);
    samples packet(dmg::waveform_size({ &part, 1 }, {}));
    dmg::modulate_packet(coded, { &part, 1 }, {}, packet.data());
    return packet;
}

} // namespace gr::wlan::test
