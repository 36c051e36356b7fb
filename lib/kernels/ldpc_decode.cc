// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_decode.h"

#include "kernels/dispatch.h"

#include <gnuradio/wlan/span.h>

#include <algorithm>
#include <cstring>

#define WLAN_INLINED HWY_ATTR __attribute__((always_inline))

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/ldpc_decode.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The lanes of a vector are checks of one layer of one word, so that a word stays in the
// first-level cache and stops as soon as it is decoded. See ldpc_schedule for the layout.

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace min_sum {

constexpr hn::CappedTag<std::int8_t, ldpc_schedule::max_lanes> d;
constexpr hn::RebindToUnsigned<decltype(d)> du;
using values = hn::Vec<decltype(d)>;
using magnitudes = hn::Vec<decltype(du)>;
constexpr std::size_t lanes = hn::MaxLanes(d);
constexpr std::size_t slices = lanes / ldpc_schedule::slice;

//! A word that is being decoded.
struct word {
    std::int8_t* beliefs;
    std::int8_t* messages;
    const ldpc_schedule::tables* tables = nullptr; //!< Null while there is no word.
    std::size_t index = 0;
    int iterations = 0;
};

//! A one is positive, so sign bits count zeros: an odd degree turns their parity over.
HWY_INLINE values parity_of_no_edges(std::size_t degree)
{
    return hn::Set(d, static_cast<std::int8_t>(-static_cast<int>(degree & 1)));
}

HWY_INLINE magnitudes size_of(values value) { return hn::BitCast(du, hn::Abs(value)); }

HWY_INLINE values negated_where(values sign, values value)
{
#if HWY_TARGET == HWY_AVX2
    return { _mm256_sign_epi8(value.raw, hn::Or(sign, hn::Set(d, 1)).raw) };
#else
    return hn::IfNegativeThenElse(sign, hn::Neg(value), value);
#endif
}

//! Lanes past Z repeat the first ones, except that they are junk if Z is under a vector.
HWY_INLINE bool none_real(const ldpc_schedule& code, hn::Mask<decltype(d)> found)
{
    return hn::AllFalse(d, found) || hn::FindKnownFirstTrue(d, found) >= code.z;
}

//! A vector of checks: what they have heard from their edges, and what they reply.
class checks
{
public:
    HWY_INLINE checks(std::size_t degree, values first)
        : d_least(size_of(first)),
          d_second(hn::Set(du, 128)),
          d_parity(hn::Xor(parity_of_no_edges(degree), first))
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
        const auto is_least = hn::RebindMask(d, hn::Eq(size_of(input), d_least));
        return negated_where(input, hn::IfThenElse(is_least, d_to_least, d_to_others));
    }

private:
    HWY_INLINE values corrected(magnitudes size, magnitudes correction) const
    {
        const magnitudes excess =
            hn::TableLookupBytes(correction, hn::Min(size, hn::Set(du, 15)));
        return negated_where(d_parity, hn::BitCast(d, hn::Sub(size, excess)));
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

//! Where one layer of one word reads and writes.
struct layer_memory {
    const std::int8_t* beliefs;
    const std::uint32_t* reads;
    std::int8_t* buffers;
    std::int8_t* repeats;
    const std::int8_t* old_messages;
    std::int8_t* messages;
};

//! Goes from the vector that starts at \p check down to the first one.
template <typename Shape>
HWY_INLINE void
update_layer(const Shape shape, std::size_t check, magnitudes correction, layer_memory at)
{
    for (;; check -= lanes) {
        values edge[Shape::most];
        const auto input = [&](std::size_t e) WLAN_INLINED {
            const values old = hn::Load(d, at.old_messages + e * lanes);
            edge[e] = hn::SaturatedSub(hn::LoadU(d, at.beliefs + at.reads[e]), old);
            return edge[e];
        };
        checks all(shape.degree, input(0));
        shape.for_edges(1, [&](std::size_t e) WLAN_INLINED {
            all.hear(input(e), Shape::fixed && e == 1);
        });
        all.conclude(correction);
        shape.for_edges(0, [&](std::size_t e) WLAN_INLINED {
            const values reply = all.reply(edge[e]);
            const values belief = hn::SaturatedAdd(edge[e], reply);
            hn::Store(belief, d, at.buffers + e * shape.buffer_size + check);
            // Only what was added may be taken out again, or beliefs would wear away.
            hn::Store(hn::Sub(belief, edge[e]), d, at.messages + e * lanes);
            if constexpr (Shape::fixed) {
                edge[e] = belief;
            }
        });
        if (check == 0) {
            // This comes last, because it overlaps the last vector.
            return shape.for_edges(0, [&](std::size_t e) WLAN_INLINED {
                const std::size_t buffer = e * shape.buffer_size;
                const values first =
                    Shape::fixed ? edge[e] : hn::Load(d, at.buffers + buffer);
                hn::StoreU(first, d, at.repeats + buffer);
            });
        }
        at.reads -= slices * shape.degree;
        at.old_messages += shape.degree * lanes;
        at.messages += shape.degree * lanes;
    }
}

/*!
 * One iteration on each of \p words. A layer has to wait for the stores of the one before
 * it, so two words that take turns fill each other's waits.
 */
template <std::size_t... Degrees>
HWY_NOINLINE void
iterate(const ldpc_schedule& code, span<const word> words, const std::int8_t* zeros)
{
    const std::size_t padded_z = code.padded_z;
    const std::size_t buffer_size = code.buffer_size;
    const magnitudes correction = hn::LoadDup128(du, code.correction.data());
    const std::size_t messages = ldpc_workspace_layout(code).messages;
    const std::size_t last_check = (code.z - 1) / lanes * lanes;
    // These stay in registers: a chain of loads would hold up the start of each layer.
    std::int8_t* beliefs[2] = { words[0].beliefs, words[words.size() - 1].beliefs };
    const std::uint32_t* reads[2] = { words[0].tables->updates.data(),
                                      words[words.size() - 1].tables->updates.data() };
    const std::uint32_t* const fresh = code.fresh.updates.data();
    std::size_t first_edge = 0;
    for (const ldpc_schedule::layer& layer : code.layers) {
        with_shape<Degrees...>(layer.degree, buffer_size, [&](auto shape) WLAN_INLINED {
            const std::size_t first_message = first_edge * padded_z;
            const std::size_t first_read =
                (first_message + last_check * shape.degree) / ldpc_schedule::slice;
#pragma GCC unroll 1
            for (std::size_t left = words.size(); left > 0; --left) {
                std::int8_t* buffers = beliefs[0] + first_edge * shape.buffer_size;
                std::int8_t* own = beliefs[0] + messages + first_message;
                update_layer(shape,
                             last_check,
                             correction,
                             { beliefs[0],
                               reads[0] + first_read,
                               buffers,
                               buffers + code.z,
                               reads[0] == fresh ? zeros : own,
                               own });
                std::swap(beliefs[0], beliefs[1]);
                std::swap(reads[0], reads[1]);
            }
            first_edge += shape.degree;
        });
    }
}

template <std::size_t... Degrees>
HWY_NOINLINE bool checks_hold(const ldpc_schedule& code, const word& w)
{
    for (const ldpc_schedule::layer layer : code.layers) {
        const std::uint32_t* reads = &w.tables->checks[layer.first_edge * code.slices()];
        values failed = hn::Zero(d);
        with_shape<Degrees...>(
            layer.degree, code.buffer_size, [&](auto shape) WLAN_INLINED {
                for (std::size_t check = 0; check < code.z; check += lanes) {
                    values parity = parity_of_no_edges(shape.degree);
                    shape.for_edges(0, [&](std::size_t e) WLAN_INLINED {
                        parity = hn::Xor(parity, hn::LoadU(d, w.beliefs + reads[e]));
                    });
                    failed = hn::Or(failed, parity);
                    reads += slices * shape.degree;
                }
            });
        if (!none_real(code, hn::Lt(failed, hn::Zero(d)))) {
            return false;
        }
    }
    return true;
}

HWY_NOINLINE bool all_decided(const ldpc_schedule& code, const word& w)
{
    const std::vector<std::uint32_t>& reads = w.tables->bits;
    magnitudes least = hn::Set(du, 1);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < reads.size(); i += slices) {
        least = hn::Min(least, hn::BitCast(du, hn::LoadU(d, w.beliefs + reads[i])));
    }
    return none_real(code, hn::Eq(hn::BitCast(d, least), hn::Zero(d)));
}

//! Copies a word's soft values to where the first iteration looks for them.
HWY_NOINLINE void
load(const ldpc_schedule& code, const std::int8_t* from, std::int8_t* beliefs)
{
    const std::size_t z = code.z;
    const std::size_t padded_z = code.padded_z;
    const std::size_t step = code.slices();
    const std::uint32_t* place = code.fresh.bits.data();
    std::size_t left = code.n();
    for (; left >= padded_z; left -= z, from += z, place += step) {
        std::int8_t* to = beliefs + *place;
        for (std::size_t bit = 0; bit < z; bit += lanes) {
            hn::Store(hn::LoadU(d, from + bit), d, to + bit);
        }
        hn::StoreU(hn::LoadU(d, from), d, to + z);
    }
    for (; left > 0; left -= z, from += z, place += step) {
        std::memcpy(beliefs + *place, from, z);
        std::memcpy(beliefs + *place + z, from, std::min(z, lanes));
    }
}

HWY_NOINLINE void decide(const ldpc_schedule& code, const word& w, std::uint8_t* bits)
{
    const std::uint32_t* reads = w.tables->bits.data();
    const std::int8_t* const beliefs = w.beliefs;
    const std::size_t z = code.z;
    const std::size_t padded_z = code.padded_z;
    const std::size_t step = code.slices();
    const auto column = [&](std::uint8_t* to) WLAN_INLINED {
        for (std::size_t bit = 0; bit < z; bit += lanes) {
            const values belief =
                hn::LoadU(d, beliefs + reads[bit / ldpc_schedule::slice]);
            const values one = hn::Min(hn::Max(belief, hn::Zero(d)), hn::Set(d, 1));
            hn::StoreU(hn::BitCast(du, one), du, to + bit);
        }
    };
    std::size_t left = code.k();
    for (; left >= padded_z; left -= z, bits += z, reads += step) {
        column(bits);
    }
    for (; left > 0; left -= z, bits += z, reads += step) {
        std::uint8_t whole_vectors[ldpc_schedule::max_z];
        column(whole_vectors);
        std::memcpy(bits, whole_vectors, z);
    }
}

template <std::size_t... Degrees>
class decoder
{
public:
    decoder(const ldpc_schedule& code, const ldpc_batch& batch, std::int8_t* workspace)
        : d_code(code), d_batch(batch), d_layout(code), d_workspace(workspace)
    {
    }

    void run()
    {
        word words[2] = { word_at(0), word_at(1) };
        // Taking turns pays only while both words fit in the first-level cache.
        for (std::size_t busy = 2 * d_layout.word <= 32768 ? 2 : 1; busy > 0;) {
            for (std::size_t i = 0; i < busy;) {
                if (needs_iteration(words[i])) {
                    ++i;
                } else {
                    std::swap(words[i], words[--busy]);
                }
            }
            if (busy > 0) {
                iterate<Degrees...>(
                    d_code, { words, busy }, d_workspace + d_layout.zeros);
            }
            for (word& w : span<word>(words, busy)) {
                w.tables = &d_code.iterated;
                ++w.iterations;
            }
        }
    }

private:
    word word_at(std::size_t slot) const
    {
        std::int8_t* memory = d_workspace + slot * d_layout.word;
        return { memory, memory + d_layout.messages };
    }

    //! Delivers \p w if it is finished, and takes further words until one is not.
    bool needs_iteration(word& w)
    {
        while (w.tables != nullptr || start(w)) {
            const bool ok = checks_hold<Degrees...>(d_code, w) && all_decided(d_code, w);
            if (!ok && w.iterations < d_batch.max_iterations) {
                return true;
            }
            decide(d_code, w, d_batch.bits + w.index * d_code.k());
            d_batch.status[w.index] = { ok, w.iterations };
            w.tables = nullptr;
        }
        return false;
    }

    bool start(word& w)
    {
        if (d_started == d_batch.count) {
            return false;
        }
        w = { w.beliefs, w.messages, &d_code.fresh, d_started++, 0 };
        const std::size_t n = d_code.n();
        load(d_code, d_batch.soft + w.index * n, w.beliefs);
        for (std::size_t i = 0; i < n && d_started < d_batch.count; i += 64) {
            hwy::Prefetch(d_batch.soft + d_started * n + i);
        }
        return true;
    }

    const ldpc_schedule& d_code;
    const ldpc_batch& d_batch;
    const ldpc_workspace_layout d_layout;
    std::int8_t* const d_workspace;
    std::size_t d_started = 0;
};

} // namespace min_sum

void ldpc_decode(const ldpc_schedule& code,
                 const ldpc_batch& batch,
                 std::int8_t* workspace)
{
    // These are the HT codes of rates 1/2 and 2/3. Longer checks overflow the registers.
    using min_sum::decoder;
    const auto fits = [&](std::size_t low, std::size_t high) {
        return code.buffer_size == ldpc_schedule::usual_buffer &&
               code.lowest_degree >= low && code.highest_degree <= high;
    };
    if (fits(7, 8)) {
        decoder<7, 8>(code, batch, workspace).run();
    } else if (fits(11, 11)) {
        decoder<11>(code, batch, workspace).run();
    } else {
        decoder<>(code, batch, workspace).run();
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void ldpc_decode(const ldpc_schedule& code,
                 const ldpc_batch& batch,
                 std::int8_t* workspace)
{
    WLAN_DISPATCH(ldpc_decode)(code, batch, workspace);
}

} // namespace gr::wlan::kernels
#endif
