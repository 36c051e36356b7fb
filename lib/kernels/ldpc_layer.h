// SPDX-License-Identifier: GPL-3.0-or-later

// How the min-sum decoder updates a layer. This is read once for each of Highway's
// targets.
#if defined(WLAN_LDPC_LAYER_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WLAN_LDPC_LAYER_H
#undef WLAN_LDPC_LAYER_H
#else
#define WLAN_LDPC_LAYER_H
#endif

#include "kernels/dispatch.h"
#include "kernels/ldpc_schedule.h"

#include <hwy/highway.h>

#define WLAN_INLINED HWY_ATTR __attribute__((always_inline))

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE::min_sum {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<std::int8_t, ldpc_schedule::max_lanes> d;
constexpr hn::RebindToUnsigned<decltype(d)> du;
using values = hn::Vec<decltype(d)>;
using magnitudes = hn::Vec<decltype(du)>;
constexpr std::size_t lanes = hn::MaxLanes(d);
constexpr std::size_t slices = lanes / ldpc_schedule::slice;

//! A 1 is positive, so sign bits count the zeros, and an odd degree inverts their parity.
template <typename D>
HWY_INLINE hn::Vec<D> parity_of_no_edges(D tag, std::size_t degree)
{
    return hn::Set(tag, static_cast<std::int8_t>(-static_cast<int>(degree & 1)));
}

template <typename Values>
HWY_INLINE Values negated_where(Values sign, Values value)
{
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3
    if constexpr (sizeof(Values) == 32) {
        const Values not_zero = hn::Or(sign, hn::Set(d, 1));
        return { _mm256_sign_epi8(value.raw, not_zero.raw) };
    }
#endif
    return hn::IfNegativeThenElse(sign, hn::Neg(value), value);
}

//! A vector of check nodes: the two least magnitudes and the parity of their inputs,
//! from which the min-sum replies follow.
template <typename D>
class checks
{
    static constexpr hn::RebindToUnsigned<D> du{};
    using values = hn::Vec<D>;
    using magnitudes = hn::Vec<hn::RebindToUnsigned<D>>;

public:
    HWY_INLINE checks(std::size_t degree, values first)
        : d_least(size_of(first)),
          d_second(hn::Set(du, 128)),
          d_parity(hn::Xor(parity_of_no_edges(D(), degree), first))
    {
    }

    HWY_INLINE void hear(values input, bool is_second)
    {
        const magnitudes larger = hn::Max(d_least, size_of(input));
        d_second = is_second ? larger : hn::Min(d_second, larger);
        d_least = hn::Min(d_least, size_of(input));
        d_parity = hn::Xor(d_parity, input);
    }

    HWY_INLINE void conclude(magnitudes correction)
    {
        d_to_least = corrected(d_second, correction);
        d_to_others = corrected(d_least, correction);
    }

    HWY_INLINE values reply(values& input) const
    {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
        // With 16 registers, it is quicker to find the size again than to keep it.
        asm("" : "+x"(input.raw));
#endif
        const auto is_least = hn::RebindMask(D(), hn::Eq(size_of(input), d_least));
        return negated_where(input, hn::IfThenElse(is_least, d_to_least, d_to_others));
    }

private:
    static HWY_INLINE magnitudes size_of(values value)
    {
        return hn::BitCast(du, hn::Abs(value));
    }

    HWY_INLINE values corrected(magnitudes size, magnitudes correction) const
    {
        const magnitudes excess =
            hn::TableLookupBytes(correction, hn::Min(size, hn::Set(du, 15)));
        return negated_where(d_parity, hn::BitCast(D(), hn::Sub(size, excess)));
    }

    magnitudes d_least;
    magnitudes d_second;
    values d_parity; //!< Negative where the check fails.
    values d_to_least;
    values d_to_others;
};

//! A layer's degree, known at compile time, so that its inputs can stay in registers.
template <std::size_t Degree>
struct fixed_shape {
    static constexpr bool fixed = true;
    static constexpr std::size_t most = Degree;
    static constexpr std::size_t degree = Degree;
    static constexpr std::size_t buffer_size = ldpc_schedule::usual_buffer;

    template <typename Work>
    HWY_INLINE void for_edges(std::size_t first, const Work& work) const
    {
#pragma GCC unroll 16
        for (std::size_t e = first; e < Degree; ++e) {
            work(e);
        }
    }
};

struct any_shape {
    static constexpr bool fixed = false;
    static constexpr std::size_t most = ldpc_schedule::max_columns;
    std::size_t degree;
    std::size_t buffer_size;

    template <typename Work>
    HWY_INLINE void for_edges(std::size_t first, const Work& work) const
    {
#pragma GCC unroll 4
        for (std::size_t e = first; e < degree; ++e) {
            work(e);
        }
    }
};

//! Calls \p work with a layer's shape, whose degree is one of \p Degrees if any are
//! named.
template <std::size_t... Degrees, typename Work>
HWY_INLINE void with_shape(std::size_t degree, std::size_t buffer_size, const Work& work)
{
    if constexpr (sizeof...(Degrees) == 0) {
        work(any_shape{ degree, buffer_size });
    } else {
        ((degree == Degrees && (work(fixed_shape<Degrees>()), true)) || ...);
    }
}

//! Where one layer of one word reads and writes beliefs.
struct layer_beliefs {
    const std::int8_t* all;
    const std::uint32_t* reads;
    std::int8_t* buffers;

    HWY_INLINE values load(std::size_t e) const { return hn::LoadU(d, all + reads[e]); }
};

//! A layer of one word.
struct single_layer {
    static constexpr auto tag = d;
    layer_beliefs beliefs;
    const std::int8_t* old_messages;
    std::int8_t* messages;

    HWY_INLINE values belief(std::size_t e) const { return beliefs.load(e); }
    HWY_INLINE values message(std::size_t e) const
    {
        return hn::Load(d, old_messages + e * lanes);
    }
    HWY_INLINE values stored(std::size_t offset) const
    {
        return hn::Load(d, beliefs.buffers + offset);
    }
    HWY_INLINE void store(values belief, std::size_t offset) const
    {
        hn::StoreU(belief, d, beliefs.buffers + offset);
    }
    HWY_INLINE void next_vector(std::size_t degree)
    {
        beliefs.reads -= slices * degree;
        old_messages += degree * lanes;
        messages += degree * lanes;
    }
};

#if HWY_TARGET == HWY_AVX3
//! A layer of two words. Their messages lie together, a whole vector at a time.
struct paired_layer {
    static constexpr hn::Twice<decltype(d)> tag{};
    using pair = hn::Vec<decltype(tag)>;
    layer_beliefs lower;
    layer_beliefs upper;
    hn::Mask<decltype(tag)> has_messages;
    std::int8_t* messages;

    HWY_INLINE pair belief(std::size_t e) const
    {
        return hn::Combine(tag, upper.load(e), lower.load(e));
    }
    HWY_INLINE pair message(std::size_t e) const
    {
        return hn::MaskedLoad(has_messages, tag, messages + e * sizeof(pair));
    }
    HWY_INLINE pair stored(std::size_t offset) const
    {
        return hn::Combine(tag,
                           hn::Load(d, upper.buffers + offset),
                           hn::Load(d, lower.buffers + offset));
    }
    HWY_INLINE void store(pair belief, std::size_t offset) const
    {
        hn::StoreU(hn::LowerHalf(d, belief), d, lower.buffers + offset);
        hn::StoreU(hn::UpperHalf(d, belief), d, upper.buffers + offset);
    }
    HWY_INLINE void next_vector(std::size_t degree)
    {
        lower.reads -= slices * degree;
        upper.reads -= slices * degree;
        messages += degree * sizeof(pair);
    }
};
#endif

//! Goes from the last vector down to the first one.
template <typename Shape, typename Layer>
HWY_INLINE void
update_layer(const Shape shape, std::size_t z, const std::uint8_t* table, Layer at)
{
    using vector = hn::Vec<decltype(Layer::tag)>;
    constexpr hn::RebindToUnsigned<decltype(Layer::tag)> unsigned_tag;
    const auto correction = hn::LoadDup128(unsigned_tag, table);
    for (std::size_t check = (z - 1) / lanes * lanes;; check -= lanes) {
        vector edge[Shape::most];
        const auto input = [&](std::size_t e) WLAN_INLINED {
            edge[e] = hn::SaturatedSub(at.belief(e), at.message(e));
            return edge[e];
        };
        checks<hn::DFromV<vector>> all(shape.degree, input(0));
        shape.for_edges(1, [&](std::size_t e) WLAN_INLINED {
            all.hear(input(e), Shape::fixed && e == 1);
        });
        all.conclude(correction);
        shape.for_edges(0, [&](std::size_t e) WLAN_INLINED {
            const vector reply = all.reply(edge[e]);
            const vector belief = hn::SaturatedAdd(edge[e], reply);
            at.store(belief, e * shape.buffer_size + check);
            // Store what saturation left, or the next pass would subtract too much.
            hn::Store(hn::Sub(belief, edge[e]), at.tag, at.messages + e * sizeof(vector));
            if constexpr (Shape::fixed) {
                edge[e] = belief;
            }
        });
        if (check == 0) {
            // This comes last, because it overlaps the last vector.
            return shape.for_edges(0, [&](std::size_t e) WLAN_INLINED {
                const std::size_t buffer = e * shape.buffer_size;
                at.store(Shape::fixed ? edge[e] : at.stored(buffer), buffer + z);
            });
        }
        at.next_vector(shape.degree);
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE::min_sum
HWY_AFTER_NAMESPACE();
#endif

#endif
