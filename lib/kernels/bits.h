// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

/*! \file
 * Loops over packed bits. Only copy_runs() touches octets outside the bits it is given.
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

//! A stretch of bits to copy, by its positions.
struct bit_run {
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t count;
};

//! What copy_runs() may read and overwrite past the end of a run, in octets.
inline constexpr std::size_t run_slack = 40;

/*!
 * Copies runs of one bit or more, which must rise in the destination. This is quicker
 * than copy_bits() because it works in whole vectors: both buffers need run_slack spare
 * octets. Each run is followed by zeros to the end of its last octet, and then garbage.
 */
void copy_runs(const std::uint8_t* from,
               std::uint8_t* to,
               const bit_run* runs,
               std::size_t n_runs);

//! Packs \p count bits. \returns false if one of them is neither 0 nor 1.
bool pack_bits(const std::uint8_t* bits, std::uint8_t* octets, std::size_t count);

//! Packs a 1 for each positive value. \returns false, unfinished, if one is zero.
bool pack_signs(const std::int8_t* soft, std::uint8_t* octets, std::size_t count);

void unpack_bits(const std::uint8_t* octets, std::uint8_t* bits, std::size_t count);

namespace plain {
decltype(kernels::xor_octets) xor_octets;
decltype(kernels::copy_bits) copy_bits;
decltype(kernels::copy_runs) copy_runs;
decltype(kernels::pack_bits) pack_bits;
decltype(kernels::pack_signs) pack_signs;
decltype(kernels::unpack_bits) unpack_bits;
} // namespace plain

} // namespace gr::wlan::kernels
