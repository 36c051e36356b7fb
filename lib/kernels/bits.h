// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

/*! \file
 * Loops over packed bits. None reads or writes an octet outside the bits it is given.
 */

namespace gr::wlan::kernels {

//! out = a XOR b over \p count octets. \p out may be \p a.
void xor_octets(const std::uint8_t* a,
                const std::uint8_t* b,
                std::uint8_t* out,
                std::size_t count);

/*!
 * Copies \p count bits between buffers that do not overlap. In the destination, earlier
 * bits of the first octet stay and later bits of the last octet become zero.
 */
void copy_bits(const std::uint8_t* from,
               std::size_t from_bit,
               std::uint8_t* to,
               std::size_t to_bit,
               std::size_t count);

//! Packs \p count bits. \returns false if one of them is neither 0 nor 1.
bool pack_bits(const std::uint8_t* bits, std::uint8_t* octets, std::size_t count);

void unpack_bits(const std::uint8_t* octets, std::uint8_t* bits, std::size_t count);

namespace plain {
decltype(kernels::xor_octets) xor_octets;
decltype(kernels::copy_bits) copy_bits;
decltype(kernels::pack_bits) pack_bits;
decltype(kernels::unpack_bits) unpack_bits;
} // namespace plain

} // namespace gr::wlan::kernels
