// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/user_decoder.h"

#include <gnuradio/wlan/formats/received_packet.h>

namespace gr::wlan {

//! A user's whole PSDU with the packet's measurements. fcs_ok is not set.
received_packet report_packet(const packet_signal& signal,
                              const packet_plan& plan,
                              const user_plan& user,
                              const channel_estimate& channel,
                              const decoded_user& decoded);

} // namespace gr::wlan
