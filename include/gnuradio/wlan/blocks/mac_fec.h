// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/coding/mac_fec.h>

/*! \file
 * Blocks for the MAC-level FEC of the 802.11e draft. Both read the metadata key
 * `crc_included`, which says whether a PDU ends in an FCS, and set it on the way out.
 */

namespace gr::wlan {

//! Turns a QoS Data frame into a PSDU. The frame has no FCS unless `crc_included` is
//! true.
class WLAN_API mac_fec_encoder : public pdu_block
{
public:
    using sptr = std::shared_ptr<mac_fec_encoder>;
    //! \param set_fec_bit Sets the FEC bit of a frame that lacks it, instead of refusing.
    static sptr make(mac_fec_options options = {}, bool set_fec_bit = false);
    mac_fec_encoder(mac_fec_options options, bool set_fec_bit);

private:
    void process(pdu& frame) override;

    mac_fec_options d_options;
    bool d_set_fec_bit;
};

/*!
 * Turns a PSDU, which has an FCS unless `crc_included` is false, back into the frame, and
 * adds the count of octets `corrected`. A frame beyond repair leaves by the error port.
 */
class WLAN_API mac_fec_decoder : public pdu_block
{
public:
    using sptr = std::shared_ptr<mac_fec_decoder>;
    static sptr make(mac_fec_options options = {});
    explicit mac_fec_decoder(mac_fec_options options);

    //! The octets corrected in all frames so far.
    std::uint64_t corrected() const { return d_corrected; }

private:
    void process(pdu& frame) override;

    mac_fec_options d_options;
    std::atomic<std::uint64_t> d_corrected{ 0 };
};

} // namespace gr::wlan
