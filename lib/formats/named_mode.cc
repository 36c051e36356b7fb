// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/named_mode.h>

#include <gnuradio/wlan/formats/registry.h>

namespace gr::wlan {

phy_mode named_mode(const std::string& format,
                    const std::map<std::string, mode_value>& fields)
{
    phy_mode mode = describe(parse_format(format)).defaults;
    for (const auto& [name, value] : fields) {
        find_mode_field(name).set(mode, value);
    }
    mode.validate();
    return mode;
}

} // namespace gr::wlan
