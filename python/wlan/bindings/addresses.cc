// SPDX-License-Identifier: GPL-3.0-or-later

#include "addresses.h"

#include "arrays.h"

#include "base/checks.h"

namespace gr::wlan::python {

mac_address as_address(address value, const char* name)
{
    if (py::isinstance<py::str>(value)) {
        return mac_address::parse(py::str(value), name);
    }
    const auto octets = as_octets(value, name);
    mac_address parsed;
    check_size(name, octets.size(), parsed.octets.size(), "octets");
    std::copy_n(octets.data(), parsed.octets.size(), parsed.octets.begin());
    return parsed;
}

data_frame_fields make_data_fields(address destination,
                                   address source,
                                   address bssid,
                                   const std::string& direction,
                                   int sequence,
                                   std::optional<int> tid,
                                   std::optional<int> ethertype)
{
    return { as_address(destination, "destination"),
             as_address(source, "source"),
             as_address(bssid, "bssid"),
             parse_direction(direction),
             sequence,
             tid,
             ethertype };
}

} // namespace gr::wlan::python
