// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "module.h"

#include <gnuradio/wlan/mac/frames.h>

namespace gr::wlan::python {

//! A MAC address as an argument: text or six octets.
using address = const py::object&;

mac_address as_address(address value, const char* name);

data_frame_fields make_data_fields(address destination,
                                   address source,
                                   address bssid,
                                   const std::string& direction,
                                   int sequence,
                                   std::optional<int> tid,
                                   std::optional<int> ethertype);

} // namespace gr::wlan::python
