// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

/*! \file
 * Reading and writing packed bits a machine word at a time, never past a buffer's end.
 */

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "packed bits are loaded as little-endian words");

namespace gr::wlan::kernels {

//! A word with its lowest \p count bits set, for a count of 0 to 64.
constexpr std::uint64_t low_bits(unsigned count)
{
    return count >= 64 ? ~std::uint64_t{ 0 } : (std::uint64_t{ 1 } << count) - 1;
}

//! At least 57 bits from bit \p position of a buffer, with zeros past its end.
inline std::uint64_t
load_bits(const std::uint8_t* octets, std::size_t n_octets, std::size_t position)
{
    const std::size_t first = position / 8;
    std::uint64_t word = 0;
    if (first + 8 <= n_octets) {
        std::memcpy(&word, octets + first, 8);
    } else {
        for (std::size_t i = first; i < n_octets; ++i) {
            word |= std::uint64_t{ octets[i] } << (8 * (i - first));
        }
    }
    return word >> (position % 8);
}

//! Appends bits to a buffer. Call finish() after the last.
class bit_writer
{
public:
    explicit bit_writer(std::uint8_t* octets) : d_next(octets) {}

    //! \p bits must be zero above its lowest \p count, which is below 64.
    void put(std::uint64_t bits, unsigned count)
    {
        d_pending |= bits << d_count;
        d_count += count;
        if (d_count >= 64) {
            std::memcpy(d_next, &d_pending, 8);
            d_next += 8;
            d_count -= 64;
            d_pending = bits >> (count - d_count);
        }
    }

    void finish()
    {
        for (unsigned done = 0; done < d_count; done += 8) {
            *d_next++ = static_cast<std::uint8_t>(d_pending >> done);
        }
    }

private:
    std::uint8_t* d_next;
    std::uint64_t d_pending = 0;
    unsigned d_count = 0;
};

} // namespace gr::wlan::kernels
