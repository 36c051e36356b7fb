// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_encode.h"

#include "kernels/bit_words.h"
#include "kernels/dispatch.h"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/ldpc_encode.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Each 64-bit lane holds another codeword, so a rotation is a few shifts with no
// shuffle. A code's steps are unrolled at compile time, which makes every shift a
// constant and drops those that move all their bits out of sight.

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

using word_tag = hn::ScalableTag<std::uint64_t>;
using octet_tag = hn::ScalableTag<std::uint8_t>;
using word = hn::Vec<word_tag>;
constexpr std::size_t lanes = hn::MaxLanes(word_tag());

template <int Count>
using range = std::make_integer_sequence<int, Count>;
template <int... I>
using each = std::integer_sequence<int, I...>;

struct step_list {
    ldpc_step steps[160];
    int size = 0;

    constexpr explicit step_list(int code) : steps() { add_standard_method(code, *this); }
    constexpr void push_back(ldpc_step step) { steps[size++] = step; }

    //! Whether no later step adds to the target of step \p index.
    constexpr bool completes(int index) const
    {
        for (int later = index + 1; later < size; ++later) {
            if (steps[later].target == steps[index].target) {
                return false;
            }
        }
        return true;
    }
};

//! 16 octets from each of rows 0, 2, 4, ..., side by side.
template <typename D>
HWY_INLINE hn::Vec<D> load_rows(D d, const std::uint8_t* const* rows, int offset)
{
    if constexpr (hn::MaxLanes(D()) == 16) {
        return hn::LoadU(d, rows[0] + offset);
    } else {
        const hn::Half<D> half;
        return hn::Combine(d,
                           load_rows(half, rows + hn::MaxLanes(half) / 8, offset),
                           load_rows(half, rows, offset));
    }
}

template <typename D>
HWY_INLINE void store_rows(hn::Vec<D> octets, D d, std::uint8_t* const* rows, int offset)
{
    if constexpr (hn::MaxLanes(D()) == 16) {
        hn::StoreU(octets, d, rows[0] + offset);
    } else {
        const hn::Half<D> half;
        store_rows(hn::LowerHalf(half, octets), half, rows, offset);
        store_rows(
            hn::UpperHalf(half, octets), half, rows + hn::MaxLanes(half) / 8, offset);
    }
}

/*!
 * Moves the \p Have bits of \p piece up by \p Offset, or down if that is negative.
 * Only the lowest \p Want bits of the result count.
 */
template <int Offset, int Have, int Want>
HWY_INLINE word moved(word piece)
{
    if constexpr (Offset >= Want || Offset + Have <= 0) {
        return hn::Zero(word_tag());
    } else if constexpr (Offset >= 0) {
        return hn::ShiftLeft<Offset>(piece);
    } else {
        return hn::ShiftRight<-Offset>(piece);
    }
}

template <int Count>
HWY_INLINE word keep_low(word bits)
{
    return hn::And(bits, hn::Set(word_tag(), low_bits(Count)));
}

//! Encodes one vector of codewords.
template <int Code>
class lane_encoder
{
    static constexpr ldpc_prototype h = standard_prototypes[Code];
    static constexpr step_list method{ Code };
    static constexpr int z = h.z;
    static constexpr int low_size = std::min(z, 64);
    static constexpr int high_size = z - low_size;

public:
    static constexpr int octets_in = (h.k() + 7) / 8;
    static constexpr int octets_out = h.n() / 8;

    HWY_INLINE void encode(const std::uint8_t* const* in, std::uint8_t* const* out)
    {
        load(in, range<chunks_in>());
        split(range<h.information_columns()>());
        run(range<method.size>());
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            copy_information(in[lane], out[lane]);
        }
        store(out, range<chunks_out>());
    }

private:
    // Rows move in chunks of 16 octets. The last overlaps the one before it.
    static constexpr int chunks_in = (octets_in + 15) / 16;
    static constexpr int chunks_out = (octets_out - h.k() / 8 + 15) / 16;

    template <int... Chunk>
    HWY_INLINE void load(const std::uint8_t* const* in, each<Chunk...>)
    {
        (load_chunk<Chunk>(in), ...);
    }

    template <int Chunk>
    HWY_INLINE void load_chunk(const std::uint8_t* const* in)
    {
        constexpr int offset = std::min(16 * Chunk, octets_in - 16);
        constexpr int overlap = 8 * (16 * Chunk - offset);
        const word_tag d;
        const word even = hn::BitCast(d, load_rows(octet_tag(), in, offset));
        const word odd = hn::BitCast(d, load_rows(octet_tag(), in + 1, offset));
        const word first = hn::InterleaveLower(d, even, odd);
        const word second = hn::InterleaveUpper(d, even, odd);
        d_input[2 * Chunk] =
            hn::Or(moved<-overlap, 64, 64>(first), moved<64 - overlap, 64, 64>(second));
        d_input[2 * Chunk + 1] = moved<-overlap, 64, 64>(second);
    }

    template <int Position, int Count>
    HWY_INLINE word input_bits() const
    {
        constexpr int index = Position / 64;
        constexpr int offset = Position % 64;
        return keep_low<Count>(hn::Or(moved<-offset, 64, Count>(d_input[index]),
                                      moved<64 - offset, 64, Count>(d_input[index + 1])));
    }

    template <int... Group>
    HWY_INLINE void split(each<Group...>)
    {
        ((d_low[Group] = input_bits<Group * z, low_size>()), ...);
        if constexpr (high_size > 0) {
            ((d_high[Group] = input_bits<Group * z + 64, high_size>()), ...);
        }
    }

    //! A group, moved up by \p Offset.
    template <int Group, int Offset, int Want>
    HWY_INLINE word group_bits() const
    {
        const word low = moved<Offset, low_size, Want>(d_low[Group]);
        if constexpr (high_size > 0) {
            return hn::Xor(low, moved<Offset + 64, high_size, Want>(d_high[Group]));
        }
        return low;
    }

    //! Adds the \p Count bits from \p First of a step's rotated source to \p sum.
    template <int Index, int First, int Count>
    HWY_INLINE void add_rotated(word& sum) const
    {
        constexpr ldpc_step step = method.steps[Index];
        sum = hn::Xor(sum,
                      hn::Xor(group_bits<step.source, -step.shift - First, Count>(),
                              group_bits<step.source, z - step.shift - First, Count>()));
        if constexpr (method.completes(Index)) {
            sum = keep_low<Count>(sum);
        }
    }

    template <int Index>
    HWY_INLINE void run_step()
    {
        constexpr int target = method.steps[Index].target;
        add_rotated<Index, 0, low_size>(d_low[target]);
        if constexpr (high_size > 0) {
            add_rotated<Index, 64, high_size>(d_high[target]);
        }
    }

    template <int... Index>
    HWY_INLINE void run(each<Index...>)
    {
        (run_step<Index>(), ...);
    }

    static HWY_INLINE void copy_information(const std::uint8_t* in, std::uint8_t* out)
    {
        const hn::CappedTag<std::uint8_t, 32> d;
        constexpr int width = hn::MaxLanes(d);
#pragma GCC unroll 16
        for (int i = 0; i < octets_in; i += width) {
            const int offset = std::min(i, octets_in - width);
            hn::StoreU(hn::LoadU(d, in + offset), d, out + offset);
        }
    }

    //! 64 bits of the codeword, from the groups that they touch.
    template <int Position, int... I>
    HWY_INLINE word output_bits(each<I...>) const
    {
        constexpr int first = Position / z;
        word bits = hn::Zero(word_tag());
        ((bits = hn::Or(bits, group_bits<first + I, (first + I) * z - Position, 64>())),
         ...);
        return bits;
    }

    template <int Chunk>
    HWY_INLINE void store_chunk(std::uint8_t* const* out) const
    {
        constexpr int offset = std::min(h.k() / 8 + 16 * Chunk, octets_out - 16);
        const word first = output_bits<8 * offset>(range<63 / z + 2>());
        const word second = output_bits<8 * offset + 64>(range<63 / z + 2>());
        const word_tag d;
        const octet_tag d8;
        store_rows(
            hn::BitCast(d8, hn::InterleaveLower(d, first, second)), d8, out, offset);
        store_rows(
            hn::BitCast(d8, hn::InterleaveUpper(d, first, second)), d8, out + 1, offset);
    }

    template <int... Chunk>
    HWY_INLINE void store(std::uint8_t* const* out, each<Chunk...>) const
    {
        (store_chunk<Chunk>(out), ...);
    }

    word d_input[2 * chunks_in + 1] = {};
    // Bits 0 to 63 of each group, and the rest. Bits past Z are zero once it is complete.
    word d_low[spare_group(h) + 1] = {};
    word d_high[spare_group(h) + 1] = {};
};

template <int Code>
void encode_all(const std::uint8_t* information,
                std::uint8_t* codewords,
                std::size_t count)
{
    for (std::size_t first = 0; first < count; first += lanes) {
        const std::uint8_t* in[lanes];
        std::uint8_t* out[lanes];
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            // Spare lanes encode the last word again.
            const std::size_t row = std::min(first + lane, count - 1);
            in[lane] = information + row * lane_encoder<Code>::octets_in;
            out[lane] = codewords + row * lane_encoder<Code>::octets_out;
        }
        lane_encoder<Code>().encode(in, out);
    }
}

template <int... Code>
auto encoder_for(int code, each<Code...>)
{
    static constexpr decltype(&encode_all<0>) encoders[] = { &encode_all<Code>... };
    return encoders[code];
}

} // namespace

void ldpc_encode(int code,
                 const std::uint8_t* information,
                 std::uint8_t* codewords,
                 std::size_t count)
{
    encoder_for(code, range<n_standard_codes>())(information, codewords, count);
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void ldpc_encode(int code,
                 const std::uint8_t* information,
                 std::uint8_t* codewords,
                 std::size_t count)
{
    WLAN_DISPATCH(ldpc_encode)(code, information, codewords, count);
}

} // namespace gr::wlan::kernels
#endif
