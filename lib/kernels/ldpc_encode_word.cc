// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_encode_word.h"

#include "kernels/bit_words.h"
#include "kernels/dispatch.h"
#include "kernels/ldpc_steps.h"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/ldpc_encode_word.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Each 64-bit lane sums one block row, or half of one where Z is 81. A column's group is
// put in 128 bits with its start repeated after it. Each lane then picks out its rotation
// with an octet shuffle and a shift. The parity follows in ordinary registers, as in
// add_recursive_method().

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace one_word {

constexpr hn::ScalableTag<std::uint64_t> d;
constexpr hn::Repartition<std::uint8_t, decltype(d)> d8;
using words = hn::Vec<decltype(d)>;
constexpr int lanes = hn::MaxLanes(d);
__extension__ using group = unsigned __int128;

template <int Code>
class encoder
{
    static constexpr ldpc_prototype h = standard_prototypes[Code];
    static constexpr int z = h.z;
    static constexpr int columns = h.information_columns();
    static constexpr int octets_in = (h.k() + 7) / 8;
    static constexpr int pieces = z <= 57 ? 1 : 2;
    static constexpr int piece_size = (z + pieces - 1) / pieces;
    static constexpr int vectors = (h.rows * pieces + lanes - 1) / lanes;
    static constexpr group whole = (group{ 1 } << z) - 1;

public:
    static void encode(const std::uint8_t* in, std::uint8_t* out)
    {
        alignas(64) std::uint64_t sums[vectors * lanes];
        sum_rows(in, sums, std::make_integer_sequence<int, columns>());
        const hn::CappedTag<std::uint8_t, 32> part;
        constexpr int width = hn::MaxLanes(part);
#pragma GCC unroll 16
        for (int i = 0; i < octets_in; i += width) {
            const int offset = std::min(i, octets_in - width);
            hn::StoreU(hn::LoadU(part, in + offset), part, out + offset);
        }
        write_parity(sums, in[octets_in - 1] & low_bits(h.k() % 8), out + h.k() / 8);
    }

private:
    struct column_table {
        alignas(64) std::uint64_t octets[vectors * lanes]; //!< The shuffle.
        std::uint64_t shifts[vectors * lanes];
        std::uint64_t own_bits[2]; //!< Of the 16 octets in which the group starts.
        bool is_used[vectors];
    };

    static constexpr column_table table_of(int column)
    {
        column_table table{};
        const int offset = column * z % 8;
        for (int lane = 0; lane < vectors * lanes; ++lane) {
            const int shift = lane / pieces < h.rows ? h.at(lane / pieces, column) : -1;
            const int first = offset + (shift + lane % pieces * piece_size) % z;
            for (int i = 0; i < 8; ++i) {
                const std::uint64_t octet = shift < 0 ? 0x80 : (first / 8 + i) % 16;
                table.octets[lane] |= octet << 8 * i;
            }
            table.shifts[lane] = shift < 0 ? 0 : first % 8;
            table.is_used[lane / lanes] |= shift >= 0;
        }
        table.own_bits[0] = static_cast<std::uint64_t>(whole << offset);
        table.own_bits[1] = static_cast<std::uint64_t>(whole << offset >> 64);
        return table;
    }

    template <int Column>
    static HWY_INLINE void add_column(const std::uint8_t* in, words (&sums)[vectors])
    {
        static constexpr column_table table = table_of(Column);
        constexpr int first = Column * z / 8;
        constexpr int loaded = std::min(first, octets_in - 16);
        auto octets = hn::LoadDup128(d8, in + loaded);
        if constexpr (first > loaded) {
            octets = hn::ShiftRightBytes<first - loaded>(d8, octets);
        }
        const words once =
            hn::And(hn::BitCast(d, octets), hn::LoadDup128(d, table.own_bits));
        const words raised = hn::ShiftLeftBytes<8>(d, once);
        if constexpr (z > 64) {
            octets = hn::BitCast(d8, hn::Or(once, hn::ShiftLeft<z - 64>(raised)));
        } else {
            const words again =
                hn::Or(hn::ShiftLeft<z>(once), hn::ShiftRight<64 - z>(raised));
            octets = hn::BitCast(d8, hn::Or(once, again));
        }
#pragma GCC unroll 16
        for (int v = 0; v < vectors; ++v) {
            if (table.is_used[v]) {
                const words picks = hn::Load(d, table.octets + v * lanes);
                const words picked = hn::BitCast(
                    d, hn::TableLookupBytesOr0(octets, hn::BitCast(d8, picks)));
                sums[v] =
                    hn::Xor(sums[v], picked >> hn::Load(d, table.shifts + v * lanes));
            }
        }
    }

    template <int... Column>
    static HWY_INLINE void sum_rows(const std::uint8_t* in,
                                    std::uint64_t* out,
                                    std::integer_sequence<int, Column...>)
    {
        words sums[vectors];
        for (words& sum : sums) {
            sum = hn::Zero(d);
        }
        (add_column<Column>(in, sums), ...);
        for (int v = 0; v < vectors; ++v) {
            hn::Store(
                hn::And(sums[v], hn::Set(d, low_bits(piece_size))), d, out + v * lanes);
        }
        // Loading the lanes again is quicker than a compiler's extracting them.
        asm("" : : "r"(out) : "memory");
    }

    //! A group, in pieces as the lanes have it. The last piece may have a spare bit.
    struct split_group {
        std::uint64_t piece[pieces] = {};

        HWY_INLINE void add(const std::uint64_t* other)
        {
            for (int i = 0; i < pieces; ++i) {
                piece[i] ^= other[i];
            }
        }

        HWY_INLINE split_group rotated(int shift) const
        {
            const group bits =
                (piece[0] | group{ piece[pieces - 1] } << (pieces - 1) * piece_size) &
                whole;
            const group turned = bits >> shift | bits << (z - shift);
            split_group result;
            for (int i = 0; i < pieces; ++i) {
                result.piece[i] = static_cast<std::uint64_t>(turned >> i * piece_size) &
                                  low_bits(piece_size);
            }
            return result;
        }

        HWY_INLINE void write(bit_writer& writer) const
        {
            writer.put(piece[0], piece_size);
            if constexpr (pieces == 2) {
                writer.put(piece[1] & low_bits(z - piece_size), z - piece_size);
            }
        }
    };

    //! \param last_bits The information bits that share an octet with the parity.
    static HWY_INLINE void
    write_parity(const std::uint64_t* sums, std::uint64_t last_bits, std::uint8_t* out)
    {
        split_group total;
#pragma GCC unroll 16
        for (int row = 0; row < h.rows; ++row) {
            total.add(sums + row * pieces);
        }
        constexpr int undo = undo_unpaired_shift(h);
        const split_group first = total.rotated(undo);
        bit_writer writer(out);
        writer.put(last_bits, h.k() % 8);
        first.write(writer);
        split_group next;
#pragma GCC unroll 16
        for (int row = 0; row < h.rows - 1; ++row) {
            next.add(sums + row * pieces);
            if (h.at(row, columns) >= 0) {
                next.add(first.rotated(h.at(row, columns)).piece);
            }
            next.write(writer);
        }
        writer.finish();
    }
};

template <int... Code>
auto encoder_for(int code, std::integer_sequence<int, Code...>)
{
    static constexpr decltype(&encoder<0>::encode) all[] = { &encoder<Code>::encode... };
    return all[code];
}

} // namespace one_word

void ldpc_encode_word(int code, const std::uint8_t* information, std::uint8_t* codeword)
{
    constexpr std::make_integer_sequence<int, n_ht_codes> codes;
    one_word::encoder_for(code, codes)(information, codeword);
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void ldpc_encode_word(int code, const std::uint8_t* information, std::uint8_t* codeword)
{
    WLAN_DISPATCH(ldpc_encode_word)(code, information, codeword);
}

} // namespace gr::wlan::kernels
#endif
