// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_receiver.h"

#include <memory>

namespace gr::wlan::dsss {

//! Receives the 802.11b packets of a stream at 20 MS/s.
std::unique_ptr<packet_receiver> make_receiver(const receiver_options& options);

} // namespace gr::wlan::dsss
