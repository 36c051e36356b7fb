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
// constant and drops those whose result is zero.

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
template <int Stride, typename D>
HWY_INLINE hn::Vec<D> load_rows(D d, const std::uint8_t* rows)
{
    if constexpr (hn::MaxLanes(D()) == 16) {
        return hn::LoadU(d, rows);
    } else {
        const hn::Half<D> half;
        const std::uint8_t* upper = rows + hn::MaxLanes(half) / 8 * Stride;
        return hn::Combine(
            d, load_rows<Stride>(half, upper), load_rows<Stride>(half, rows));
    }
}

template <int Stride, typename D>
HWY_INLINE void store_rows(hn::Vec<D> octets, D d, std::uint8_t* rows)
{
    if constexpr (hn::MaxLanes(D()) == 16) {
        hn::StoreU(octets, d, rows);
    } else {
        const hn::Half<D> half;
        std::uint8_t* upper = rows + hn::MaxLanes(half) / 8 * Stride;
        store_rows<Stride>(hn::LowerHalf(half, octets), half, rows);
        store_rows<Stride>(hn::UpperHalf(half, octets), half, upper);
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
    return Count >= 64 ? bits : hn::And(bits, hn::Set(word_tag(), low_bits(Count)));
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
    static constexpr bool doubled = 2 * z <= 64;

public:
    static constexpr int octets_in = (h.k() + 7) / 8;
    static constexpr int octets_out = h.n() / 8;

    // An implicit constructor would lack the NEON target, which the vectors' own needs.
    HWY_INLINE lane_encoder() {}

    HWY_INLINE void encode(const std::uint8_t* in, std::uint8_t* out)
    {
        split(in, range<h.information_columns()>());
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            copy_information(in + lane * octets_in, out + lane * octets_out);
        }
        run(range<method.size>());
        store(out, range<chunks_out>());
    }

private:
    // Rows move in chunks of 16 octets. The last overlaps the one before it.
    static constexpr int chunks_out = (octets_out - h.k() / 8 + 15) / 16;

    //! Left to itself, a compiler mixes all the steps and spills half of their values.
    HWY_INLINE void keep_in_memory() { asm volatile("" : : "r"(this) : "memory"); }

    template <int... Group>
    HWY_INLINE void split(const std::uint8_t* in, each<Group...>)
    {
        word chunk[2];
        (split_group<Group>(in, chunk), ...);
    }

    //! The first octet of the chunk that holds an information group. Any 121 bits fit.
    static constexpr int chunk_of(int group)
    {
        const int first = group - group % (121 / z);
        return std::min(first * z / 8, octets_in - 16);
    }

    template <int Group>
    HWY_INLINE void split_group(const std::uint8_t* in, word (&chunk)[2])
    {
        if constexpr (Group == 0 || chunk_of(Group) != chunk_of(Group - 1)) {
            const word_tag d;
            const std::uint8_t* rows = in + chunk_of(Group);
            const word even = hn::BitCast(d, load_rows<octets_in>(octet_tag(), rows));
            const word odd =
                hn::BitCast(d, load_rows<octets_in>(octet_tag(), rows + octets_in));
            chunk[0] = hn::InterleaveLower(d, even, odd);
            chunk[1] = hn::InterleaveUpper(d, even, odd);
        }
        constexpr int first = Group * z - 8 * chunk_of(Group);
        d_low[Group] = keep_low<low_size>(chunk_bits<first, low_size>(chunk));
        if constexpr (high_size > 0) {
            d_high[Group] = chunk_bits<first + high_size, 64>(chunk);
        } else if constexpr (doubled) {
            d_low[Group] = hn::Or(d_low[Group], hn::ShiftLeft<z>(d_low[Group]));
        }
        keep_in_memory();
    }

    template <int First, int Want>
    static HWY_INLINE word chunk_bits(const word (&chunk)[2])
    {
        return hn::Or(moved<-First, 64, Want>(chunk[0]),
                      moved<64 - First, 64, Want>(chunk[1]));
    }

    //! A group, moved up by \p Offset.
    template <int Group, int Offset, int Want>
    HWY_INLINE word group_bits() const
    {
        const bool information = Group < h.information_columns();
        const word low =
            information && doubled ? keep_low<z>(d_low[Group]) : d_low[Group];
        if constexpr (high_size > 0) {
            constexpr int start = Group < h.information_columns() ? high_size : 64;
            return hn::Or(moved<Offset, 64, Want>(low),
                          moved<Offset + start, z - start, Want>(d_high[Group]));
        }
        return moved<Offset, z, Want>(low);
    }

    //! \p Want bits of a group from bit \p First on, round its end.
    template <int Group, int First, int Want>
    HWY_INLINE word cyclic_bits() const
    {
        constexpr bool information = Group < h.information_columns();
        if constexpr (First + Want <= (information && doubled ? 2 * z : low_size)) {
            return moved<-First, 64, Want>(d_low[Group]);
        } else if constexpr (information && high_size > 0 && First >= high_size) {
            return hn::Xor(moved<high_size - First, 64, Want>(d_high[Group]),
                           moved<z - First, 64, Want>(d_low[Group]));
        } else {
            return hn::Xor(group_bits<Group, -First, Want>(),
                           group_bits<Group, z - First, Want>());
        }
    }

    template <int Index>
    HWY_INLINE void run_step(word& low, word& high)
    {
        constexpr ldpc_step step = method.steps[Index];
        low = hn::Xor(low, cyclic_bits<step.source, step.shift, low_size>());
        if constexpr (high_size > 0) {
            constexpr int first = (step.shift + 64) % z;
            high = hn::Xor(high, cyclic_bits<step.source, first, high_size>());
        }
        if constexpr (method.completes(Index)) {
            // The standard's codes never rotate a scratch group, so it needs no mask.
            constexpr bool tidy = step.target < h.columns;
            d_low[step.target] = keep_low < tidy ? low_size : 64 > (low);
            if constexpr (high_size > 0) {
                d_high[step.target] = keep_low < tidy ? high_size : 64 > (high);
            }
            low = high = hn::Zero(word_tag());
            if constexpr (!tidy || Code >= n_ht_codes) {
                keep_in_memory();
            }
        }
    }

    template <int... Index>
    HWY_INLINE void run(each<Index...>)
    {
        word low = hn::Zero(word_tag());
        word high = low;
        (run_step<Index>(low, high), ...);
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
    HWY_INLINE void store_chunk(std::uint8_t* out) const
    {
        constexpr int offset = std::min(h.k() / 8 + 16 * Chunk, octets_out - 16);
        const word first = output_bits<8 * offset>(range<63 / z + 2>());
        const word second = output_bits<8 * offset + 64>(range<63 / z + 2>());
        const word_tag d;
        const octet_tag d8;
        const auto even = hn::BitCast(d8, hn::InterleaveLower(d, first, second));
        const auto odd = hn::BitCast(d8, hn::InterleaveUpper(d, first, second));
        store_rows<octets_out>(even, d8, out + offset);
        store_rows<octets_out>(odd, d8, out + offset + octets_out);
    }

    template <int... Chunk>
    HWY_INLINE void store(std::uint8_t* out, each<Chunk...>) const
    {
        (store_chunk<Chunk>(out), ...);
    }

    // Bits 0 to 63 of each group, and the rest, with zeros past them. To save shifts, an
    // information group has its last 64 bits in d_high, or is in d_low twice if it fits.
    word d_low[spare_group(h) + 1];
    word d_high[spare_group(h) + 1];
};

//! For at least one vector of codewords. The last vector may overlap the one before.
template <int Code>
void encode_all(const std::uint8_t* in, std::uint8_t* out, std::size_t count)
{
    lane_encoder<Code> encoder;
    for (std::size_t done = 0; done < count; done += lanes) {
        const std::size_t first = std::min(done, count - lanes);
        encoder.encode(in + first * encoder.octets_in, out + first * encoder.octets_out);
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
    const auto encode = encoder_for(code, range<n_standard_codes>());
    if (count >= lanes) {
        return encode(information, codewords, count);
    }
    const ldpc_prototype& h = standard_prototypes[code];
    std::uint8_t in[lanes * 1944 / 8] = {};
    std::uint8_t out[lanes * 1944 / 8];
    std::copy_n(information, count * ((h.k() + 7) / 8), in);
    encode(in, out, lanes);
    std::copy_n(out, count * h.n() / 8, codewords);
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
