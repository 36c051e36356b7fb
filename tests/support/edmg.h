// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/testing.h"

#include <gnuradio/wlan/formats/dmg/edmg_header.h>

/*! \file
 * What the tests of EDMG-Header-A share.
 */

namespace gr::wlan::test {

inline json edmg_table()
{
    return json::load(source_file("tests/data/edmg_header_a.json"));
}

//! Needs the outside data.
inline json edmg_outside() { return json::load(outside_file("edmg_vectors.json")); }

inline packed_bits all_bits_of(const octets& values)
{
    return { values, 8 * values.size() };
}

inline edmg_mode edmg_mode_of(const json& example)
{
    return { parse_edmg_phy(example["mode"].text()),
             example["ncb"].integer(),
             example["nsts"].integer() };
}

inline edmg_header_stages encode_edmg_case(const json& example)
{
    return edmg_header_a(all_bits_of(example["header_hex"].hex()),
                         example["state"].integer(),
                         edmg_mode_of(example));
}

inline std::vector<edmg_mode> edmg_modes()
{
    std::vector<edmg_mode> modes;
    for (const edmg_phy phy : { edmg_phy::sc, edmg_phy::ofdm }) {
        for (int ncb = 1; ncb <= edmg_mode::max_ncb; ++ncb) {
            for (int nsts = 1; nsts <= edmg_mode::max_nsts; ++nsts) {
                modes.push_back({ phy, ncb, nsts });
            }
        }
    }
    return modes;
}

inline std::string label(const edmg_mode& mode)
{
    return to_string(mode.phy) + ", NCB " + std::to_string(mode.ncb) + ", NSTS " +
           std::to_string(mode.nsts);
}

} // namespace gr::wlan::test
