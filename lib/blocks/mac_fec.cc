// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/mac_fec.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"

#include <gnuradio/wlan/coding/crc.h>

namespace gr::wlan {

mac_fec_encoder::sptr mac_fec_encoder::make(mac_fec_options options, bool set_fec_bit)
{
    return gnuradio::make_block_sptr<mac_fec_encoder>(options, set_fec_bit);
}

mac_fec_encoder::mac_fec_encoder(mac_fec_options options, bool set_fec_bit)
    : pdu_block("mac_fec_encoder"), d_options(options), d_set_fec_bit(set_fec_bit)
{
}

void mac_fec_encoder::process(pdu& frame)
{
    std::vector<std::uint8_t> octets(frame.octets().begin(), frame.octets().end());
    if (frame.flag("crc_included").value_or(false)) {
        if (!fcs_ok(octets)) {
            refuse("crc_included is true, but the frame does not end in its FCS");
        }
        octets.resize(octets.size() - fcs_size);
    }
    if (d_set_fec_bit && octets.size() > 1) {
        octets[1] |= mac_fec_bit;
    }
    forget_sizes(frame);
    frame.set_octets(mac_fec_encode(octets, d_options));
    frame.set_flag("crc_included", true);
    publish(frame);
}

mac_fec_decoder::sptr mac_fec_decoder::make(mac_fec_options options)
{
    return gnuradio::make_block_sptr<mac_fec_decoder>(options);
}

mac_fec_decoder::mac_fec_decoder(mac_fec_options options)
    : pdu_block("mac_fec_decoder"), d_options(options)
{
}

void mac_fec_decoder::process(pdu& frame)
{
    std::vector<std::uint8_t> psdu(frame.octets().begin(), frame.octets().end());
    if (!includes_fcs(frame).value_or(true)) {
        psdu.resize(psdu.size() + fcs_size); // Decoding does not need it to be right.
    }
    const mac_fec_result result = mac_fec_decode(psdu, d_options);
    if (!result.ok) {
        refuse(result.reason);
    }
    d_corrected += result.corrected;
    forget_sizes(frame);
    frame.set_octets(result.frame);
    frame.set_flag("crc_included", false);
    frame.set_integer("corrected", result.corrected);
    publish(frame);
}

} // namespace gr::wlan
