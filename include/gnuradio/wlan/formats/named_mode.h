// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode_fields.h>

#include <map>

namespace gr::wlan {

/*!
 * A format's default mode with some fields changed, as Python's Mode takes them:
 * `named_mode("ht", { { "mcs", 7 }, { "coding", "bcc" } })`.
 * \throws std::invalid_argument for an unknown name, or a mode that the standard lacks.
 */
WLAN_API phy_mode named_mode(const std::string& format,
                             const std::map<std::string, mode_value>& fields = {});

} // namespace gr::wlan
