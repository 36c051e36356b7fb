// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/ofdm_format.h"
#include "formats/packet_plan.h"

#include <optional>

/*! \file
 * What HT and VHT share. A plan given here must have its one user, and a chain for each
 * space-time stream.
 */

namespace gr::wlan {

//! A 4 us symbol on \p n_tone tones, with the cyclic shifts of the streams.
packet_field ht_symbol(const packet_plan& plan,
                       const char* name,
                       field_kind kind,
                       int n_tone,
                       spectrum tones = {});

//! Adds the STF, and then \p ltf once for each column of the matrix P.
void add_ht_training(packet_plan& plan, const char* stf_name, packet_field ltf);

//! Adds the data field of \p length octets, and sets L-SIG to the packet's duration.
void add_ht_data(packet_plan& plan, int n_tone, int length);

//! Calls \p read once L-SIG says 6 Mb/s and the two symbols after it have arrived.
template <typename Read>
std::optional<header_verdict> read_ht_headers(const received_headers& headers, Read read)
{
    if (headers.l_mcs != 0) {
        return std::nullopt;
    }
    if (headers.symbols.size() < 3) {
        return header_verdict{ 3 };
    }
    return read();
}

} // namespace gr::wlan
