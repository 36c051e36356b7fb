// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/bits.h"

#include "kernels/bit_words.h"

#include <algorithm>

namespace gr::wlan::kernels::plain {

void xor_octets(const std::uint8_t* a,
                const std::uint8_t* b,
                std::uint8_t* out,
                std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        out[i] = a[i] ^ b[i];
    }
}

void copy_bits(const std::uint8_t* from,
               std::size_t from_bit,
               std::uint8_t* to,
               std::size_t to_bit,
               std::size_t count)
{
    if (count == 0) {
        return;
    }
    const std::size_t n_octets = (from_bit + count + 7) / 8;
    bit_writer writer(to + to_bit / 8);
    writer.put(to[to_bit / 8] & low_bits(to_bit % 8), to_bit % 8);
    for (std::size_t done = 0; done < count; done += 56) {
        const auto part = static_cast<unsigned>(std::min<std::size_t>(56, count - done));
        writer.put(load_bits(from, n_octets, from_bit + done) & low_bits(part), part);
    }
    writer.finish();
}

void copy_runs(const std::uint8_t* from,
               std::uint8_t* to,
               const bit_run* runs,
               std::size_t n_runs)
{
    for (const bit_run* run = runs; run != runs + n_runs; ++run) {
        plain::copy_bits(from, run->from, to, run->to, run->count);
    }
}

bool pack_bits(const std::uint8_t* bits, std::uint8_t* octets, std::size_t count)
{
    unsigned seen = 0;
    for (std::size_t first = 0; first < count; first += 8) {
        unsigned octet = 0;
        for (std::size_t i = first; i < std::min(first + 8, count); ++i) {
            octet |= (bits[i] & 1U) << (i - first);
            seen |= bits[i];
        }
        octets[first / 8] = static_cast<std::uint8_t>(octet);
    }
    return seen <= 1;
}

bool pack_signs(const std::int8_t* soft, std::uint8_t* octets, std::size_t count)
{
    for (std::size_t first = 0; first < count; first += 8) {
        unsigned octet = 0;
        for (std::size_t i = first; i < std::min(first + 8, count); ++i) {
            if (soft[i] == 0) {
                return false;
            }
            octet |= (soft[i] > 0 ? 1U : 0U) << (i - first);
        }
        octets[first / 8] = static_cast<std::uint8_t>(octet);
    }
    return true;
}

void unpack_bits(const std::uint8_t* octets, std::uint8_t* bits, std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        bits[i] = (octets[i / 8] >> (i % 8)) & 1;
    }
}

} // namespace gr::wlan::kernels::plain
