// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/bits.h"

#include "kernels/bit_words.h"
#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bits.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Each loop ends on a vector that overlaps the one before it, in place of a scalar tail.

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

//! The octets up to the next aligned address. Stores that straddle cache lines are slow.
HWY_INLINE std::size_t to_alignment(const std::uint8_t* address, std::size_t width)
{
    return -reinterpret_cast<std::uintptr_t>(address) % width;
}

void xor_octets(const std::uint8_t* a,
                const std::uint8_t* b,
                std::uint8_t* out,
                std::size_t count)
{
    const hn::ScalableTag<std::uint8_t> d;
    constexpr std::size_t width = hn::MaxLanes(d);
    if (count < width) {
        return plain::xor_octets(a, b, out, count);
    }
    const std::size_t last = count - width;
    // Worked out first, because the loop may overwrite its input.
    const auto tail = hn::Xor(hn::LoadU(d, a + last), hn::LoadU(d, b + last));
    const auto head = hn::Xor(hn::LoadU(d, a), hn::LoadU(d, b));
#pragma GCC unroll 4
    for (std::size_t i = to_alignment(out, width); i < last; i += width) {
        hn::Store(hn::Xor(hn::LoadU(d, a + i), hn::LoadU(d, b + i)), d, out + i);
    }
    hn::StoreU(head, d, out);
    hn::StoreU(tail, d, out + last);
}

//! One vector of octets that begin \p shift bits, 0 to 8, into \p from.
template <typename D>
HWY_INLINE void copy_shifted(D d, const std::uint8_t* from, int shift, std::uint8_t* to)
{
    const hn::Repartition<std::uint64_t, D> words;
    const auto low = hn::ShiftRightSame(hn::BitCast(words, hn::LoadU(d, from)), shift);
    const auto high =
        hn::ShiftLeftSame(hn::BitCast(words, hn::LoadU(d, from + 1)), 8 - shift);
    hn::StoreU(hn::BitCast(d, hn::Or(low, high)), d, to);
}

void copy_bits(const std::uint8_t* from,
               std::size_t from_bit,
               std::uint8_t* to,
               std::size_t to_bit,
               std::size_t count)
{
    const hn::CappedTag<std::uint8_t, 32> d;
    constexpr std::size_t width = hn::MaxLanes(d);
    if (count < 8 * (width + 2)) {
        return plain::copy_bits(from, from_bit, to, to_bit, count);
    }
    // The first and last octets of the destination hold 1 to 8 bits of the copy.
    const unsigned kept = to_bit % 8;
    const unsigned head = 8 - kept;
    const unsigned tail = (to_bit + count - 1) % 8 + 1;
    const std::size_t body = (count - head - tail) / 8;
    const std::size_t n_octets = (from_bit + count + 7) / 8;
    to += to_bit / 8;
    to[0] = static_cast<std::uint8_t>((to[0] & low_bits(kept)) |
                                      (load_bits(from, n_octets, from_bit) << kept));
    const std::uint64_t ending = load_bits(from, n_octets, 8 * (n_octets - 8));
    to[body + 1] = static_cast<std::uint8_t>(
        (ending >> (from_bit + count - tail - 8 * (n_octets - 8))) & low_bits(tail));

    const std::uint8_t* source = from + (from_bit + head) / 8;
    const int shift = static_cast<int>((from_bit + head) % 8);
    for (std::size_t i = 0; i < body - width; i += width) {
        copy_shifted(d, source + i, shift, to + 1 + i);
    }
    copy_shifted(d, source + body - width, shift, to + 1 + body - width);
}

void copy_runs(const std::uint8_t* from,
               std::uint8_t* to,
               const bit_run* runs,
               std::size_t n_runs)
{
    const hn::CappedTag<std::uint8_t, 32> d;
    for (const bit_run* next = runs; next != runs + n_runs; ++next) {
        const bit_run run = *next;
        const unsigned kept = run.to % 8;
        std::uint8_t* first = to + run.to / 8;
        std::uint16_t opening = 0;
        std::memcpy(&opening, from + run.from / 8, 2);
        *first = (*first & ((1U << kept) - 1)) | (opening >> run.from % 8 << kept);

        const std::size_t rest = (kept + run.count - 1) / 8;
        const std::size_t start = run.from + 8 - kept;
        for (std::size_t i = 0; i < rest; i += hn::MaxLanes(d)) {
            copy_shifted(d, from + start / 8 + i, start % 8, first + 1 + i);
        }
        first[rest] &= 0xff >> (-(kept + run.count) % 8);
    }
}

bool pack_bits(const std::uint8_t* bits, std::uint8_t* octets, std::size_t count)
{
    const hn::ScalableTag<std::uint8_t> d;
    constexpr std::size_t width = hn::MaxLanes(d);
    if (count < width) {
        return plain::pack_bits(bits, octets, count);
    }
    const auto one = hn::Set(d, 1);
    const std::size_t last = count - width;
    auto seen = hn::LoadU(d, bits + last);
    const auto ending = hn::Eq(seen, one);
    // The octets end on the final vector's bits, moved down to an octet boundary.
    std::uint64_t word = 0;
    hn::StoreMaskBits(d, ending, reinterpret_cast<std::uint8_t*>(&word));
    word >>= (8 - count % 8) % 8;
    std::memcpy(octets + (count + 7) / 8 - width / 8, &word, width / 8);
#pragma GCC unroll 4
    for (std::size_t i = 0; i <= last; i += width) {
        const auto values = hn::LoadU(d, bits + i);
        seen = hn::Or(seen, values);
        hn::StoreMaskBits(d, hn::Eq(values, one), octets + i / 8);
    }
    return hn::AllTrue(d, hn::Eq(hn::Or(seen, one), one));
}

bool pack_signs(const std::int8_t* soft, std::uint8_t* octets, std::size_t count)
{
    const hn::ScalableTag<std::int8_t> d;
    constexpr std::size_t width = hn::MaxLanes(d);
    std::size_t i = 0;
    for (; i + width <= count; i += width) {
        const auto values = hn::LoadU(d, soft + i);
        if (!hn::AllFalse(d, hn::Eq(values, hn::Zero(d)))) {
            return false;
        }
        hn::StoreMaskBits(d, hn::Gt(values, hn::Zero(d)), octets + i / 8);
    }
    return plain::pack_signs(soft + i, octets + i / 8, count - i);
}

void unpack_bits(const std::uint8_t* octets, std::uint8_t* bits, std::size_t count)
{
    const hn::ScalableTag<std::uint8_t> d;
    constexpr std::size_t width = hn::MaxLanes(d);
    const std::size_t whole = count / 8 * 8;
    if (whole < width) {
        return plain::unpack_bits(octets, bits, count);
    }
    const auto one = hn::Set(d, 1);
    const auto unpack = [&](std::size_t i) HWY_ATTR {
        const auto set = hn::LoadMaskBits(d, octets + i / 8);
        hn::StoreU(hn::IfThenElseZero(set, one), d, bits + i);
    };
    unpack(0);
    const std::size_t last = whole - width;
#pragma GCC unroll 4
    for (std::size_t i = to_alignment(bits, width) / 8 * 8; i < last; i += width) {
        unpack(i);
    }
    unpack(last);
    if (whole < count) {
        plain::unpack_bits(octets + whole / 8, bits + whole, count - whole);
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void xor_octets(const std::uint8_t* a,
                const std::uint8_t* b,
                std::uint8_t* out,
                std::size_t count)
{
    WLAN_DISPATCH(xor_octets)(a, b, out, count);
}

void copy_bits(const std::uint8_t* from,
               std::size_t from_bit,
               std::uint8_t* to,
               std::size_t to_bit,
               std::size_t count)
{
    WLAN_DISPATCH(copy_bits)(from, from_bit, to, to_bit, count);
}

void copy_runs(const std::uint8_t* from,
               std::uint8_t* to,
               const bit_run* runs,
               std::size_t n_runs)
{
    WLAN_DISPATCH(copy_runs)(from, to, runs, n_runs);
}

bool pack_bits(const std::uint8_t* bits, std::uint8_t* octets, std::size_t count)
{
    return WLAN_DISPATCH(pack_bits)(bits, octets, count);
}

bool pack_signs(const std::int8_t* soft, std::uint8_t* octets, std::size_t count)
{
    return WLAN_DISPATCH(pack_signs)(soft, octets, count);
}

void unpack_bits(const std::uint8_t* octets, std::uint8_t* bits, std::size_t count)
{
    WLAN_DISPATCH(unpack_bits)(octets, bits, count);
}

} // namespace gr::wlan::kernels
#endif
