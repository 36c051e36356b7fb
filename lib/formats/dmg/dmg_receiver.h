// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_receiver.h"

#include <memory>

namespace gr::wlan::dmg {

//! The receiver of DMG and EDMG packets, for one or two samples a chip.
std::unique_ptr<packet_receiver> make_receiver(const receiver_options& options,
                                               int oversample);

} // namespace gr::wlan::dmg
