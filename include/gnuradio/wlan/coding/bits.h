// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>
#include <vector>

/*! \file
 * Packed bits put the first bit in the least significant position of the first octet,
 * which is the order of transmission. Unpacked bits are one uint8_t, 0 or 1, each.
 */

namespace gr::wlan {

//! The octets that hold \p n_bits packed bits.
constexpr std::size_t octets_for(std::size_t n_bits) { return (n_bits + 7) / 8; }

//! Packed bits that someone else owns. Spare bits of the last octet are ignored.
struct bit_view {
    const std::uint8_t* data = nullptr;
    std::size_t size = 0; //!< In bits.

    bool operator[](std::size_t index) const
    {
        return ((data[index / 8] >> (index % 8)) & 1) != 0;
    }
    span<const std::uint8_t> octets() const { return { data, octets_for(size) }; }
};

//! Packed bits with their storage. The library leaves spare bits of the last octet zero.
struct packed_bits {
    std::vector<std::uint8_t> octets;
    std::size_t size = 0; //!< In bits.

    //! Makes room for \p n_bits, to be overwritten. Storage is reused where it suffices.
    void resize(std::size_t n_bits)
    {
        octets.resize(octets_for(n_bits));
        size = n_bits;
    }
    operator bit_view() const { return { octets.data(), size }; }
};

//! \throws std::invalid_argument if a value is neither 0 nor 1.
WLAN_API packed_bits pack_bits(span<const std::uint8_t> bits);

WLAN_API std::vector<std::uint8_t> unpack_bits(bit_view bits);

} // namespace gr::wlan
