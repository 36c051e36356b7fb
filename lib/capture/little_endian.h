// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/endian/conversion.hpp>

#include <cstdint>
#include <vector>

namespace gr::wlan {

template <typename Word>
void append_little(std::vector<std::uint8_t>& octets, Word value)
{
    octets.resize(octets.size() + sizeof value);
    boost::endian::endian_store<Word, sizeof value, boost::endian::order::little>(
        &octets[octets.size() - sizeof value], value);
}

} // namespace gr::wlan
