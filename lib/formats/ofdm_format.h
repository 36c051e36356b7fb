// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"
#include "formats/packet_plan.h"
#include "ofdm/tone_row.h"

#include <gnuradio/wlan/formats/received_packet.h>

#include <optional>

namespace gr::wlan {

//! A symbol of 4 us behind L-LTF, as received.
struct header_symbol {
    //! The tones times the conjugate of the channel, summed over the antennas, and
    //! without their common phase: 64 for each 20 MHz in which there is a packet.
    tone_row matched;
    bool turned = false; //!< BPSK on the imaginary axis.
};

//! What the receiver has read of a packet whose L-SIG is sound.
struct received_headers {
    int bandwidth = 20; //!< MHz, in which L-LTF was seen.
    std::uint32_t l_sig = 0;
    int l_mcs = 0; //!< The non-HT rate in L-SIG.
    int l_length = 0;
    std::vector<header_symbol> symbols; //!< L-SIG and those after it.
    //! What `matched` is for a point of 1. Set once header_verdict::extra_tones was.
    std::vector<float> gains = {};
};

//! What a format makes of a packet's headers. One of the first three is set.
struct header_verdict {
    std::size_t symbols_needed = 0; //!< Ask again when there are this many.
    std::optional<loss> refusal = {};
    std::shared_ptr<const packet_plan> plan = {};

    //! What was sent in the symbols after L-SIG, as far as it is sure. It serves as
    //! training.
    std::vector<spectrum> sent = {};
    //! The packet may be of another format. If its data fails, count it as this.
    std::optional<loss> doubt = {};
    //! The count for a plan that the receiver does not take, in place of its own reason.
    std::optional<loss> declined_as = {};

    //! With symbols_needed: what L-SIG and the symbol after it carry on tones that L-LTF
    //! lacks. They give the channel there.
    span<const gr_complex> extra_tones = {};
    //! With symbols_needed: whether those still to be read are BPSK.
    bool bpsk = true;
};

//! A format whose packets begin with the legacy OFDM preamble.
class ofdm_format : public format_rules
{
public:
    using format_rules::format_rules;

    const ofdm_format* ofdm() const final { return this; }

    virtual symbol_layout layout(const phy_mode& mode) const = 0;

    //! \throws std::invalid_argument if the packet is too long.
    virtual packet_plan plan(int length, const phy_mode& mode) const = 0;

    //! Nothing if the packet is of another format. Any bits at all must be survived.
    virtual std::optional<header_verdict>
    read_headers(const received_headers& headers) const = 0;
};

//! The verdict of the first format in the registry that knows the packet for its own.
header_verdict read_headers(const received_headers& headers);

} // namespace gr::wlan
