// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/crc.h>

#include "kernels/bit_words.h"

#include <zlib.h>

namespace gr::wlan {

std::uint32_t crc32(span<const std::uint8_t> octets)
{
    return static_cast<std::uint32_t>(::crc32_z(0, octets.data(), octets.size()));
}

void append_fcs(std::vector<std::uint8_t>& frame)
{
    const std::uint32_t fcs = crc32(frame);
    for (std::size_t i = 0; i < fcs_size; ++i) {
        frame.push_back(static_cast<std::uint8_t>(fcs >> (8 * i)));
    }
}

bool fcs_ok(span<const std::uint8_t> frame)
{
    if (frame.size() <= fcs_size) {
        return false;
    }
    const std::size_t covered = frame.size() - fcs_size;
    return crc32(frame.first(covered)) ==
           kernels::load_bits(frame.data(), frame.size(), 8 * covered);
}

} // namespace gr::wlan
