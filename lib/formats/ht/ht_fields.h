// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_plan.h"

/*! \file
 * The fields after the signal field, which HT and VHT build alike. The plan must have its
 * one user, and a chain for each space-time stream.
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

} // namespace gr::wlan
