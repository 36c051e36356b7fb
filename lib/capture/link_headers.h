// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/capture/radiotap.h>

/*! \file
 * The headers that captures put before an 802.11 frame: radiotap, PPI, Prism and AVS.
 */

namespace gr::wlan {

struct link_record {
    radiotap_fields fields;
    span<const std::uint8_t> frame;
};

bool is_wlan_link(int link_type);

/*!
 * Returns nothing for a record that is not of 802.11.
 * \throws std::invalid_argument if its header is damaged.
 */
std::optional<link_record> split_record(span<const std::uint8_t> record, int link_type);

//! A number of up to 8 octets. \throws std::invalid_argument if it lies past the end.
std::uint64_t number_at(span<const std::uint8_t> octets,
                        std::size_t position,
                        std::size_t size,
                        bool big_endian = false);

} // namespace gr::wlan
