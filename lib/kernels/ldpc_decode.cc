// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_decode.h"

#include "kernels/dispatch.h"

#include <gnuradio/wlan/span.h>

#include <algorithm>
#include <cstring>

#include <unistd.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/ldpc_decode.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/ldpc_layer.h" // After foreach_target.h

// The lanes of a vector are checks of one layer of one word, so that a word stays in the
// first-level cache and stops as soon as it is decoded. See ldpc_schedule for the layout.
// With AVX-512, each half of a vector has a word of its own.

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace min_sum {

//! A word that is being decoded.
struct word {
    std::int8_t* beliefs;
    std::int8_t* messages;
    const ldpc_schedule::tables* tables = nullptr; //!< Null while there is no word.
    std::size_t index = 0;
    int iterations = 0;
};

//! Floats to be fetched into the cache, a few at a time so that nothing waits for them.
struct read_ahead {
    const float* floats;
    std::size_t next = 0;
    std::size_t end = 0;

    //! Six lines for each layer keep up with words that take a few iterations.
    HWY_INLINE void step()
    {
        constexpr std::size_t line = 64 / sizeof(float);
        constexpr std::size_t lines = 6;
        if (next + lines * line <= end) {
            for (std::size_t i = 0; i < lines; ++i, next += line) {
                hwy::Prefetch(floats + next);
            }
        }
    }
};

//! Lanes past Z repeat the first ones, except that they are junk if Z is under a vector.
HWY_INLINE bool none_real(const ldpc_schedule& code, hn::Mask<decltype(d)> found)
{
    return hn::AllFalse(d, found) || hn::FindKnownFirstTrue(d, found) >= code.z;
}

/*!
 * One iteration on each of \p words. A layer has to wait for the stores of the one before
 * it, so two words that take turns fill each other's waits.
 */
template <std::size_t... Degrees>
HWY_NOINLINE void iterate(const ldpc_schedule& code,
                          span<const word> words,
                          const std::int8_t* zeros,
                          read_ahead& ahead)
{
    const std::size_t padded_z = code.padded_z;
    const std::size_t buffer_size = code.buffer_size;
    const std::size_t z = code.z;
    const std::size_t last_check = (code.z - 1) / lanes * lanes;
    // These stay in registers: a chain of loads would hold up the start of each layer.
    std::int8_t* beliefs[2] = { words[0].beliefs, words[words.size() - 1].beliefs };
    std::int8_t* messages[2] = { words[0].messages, words[words.size() - 1].messages };
    const std::uint32_t* reads[2] = { words[0].tables->updates.data(),
                                      words[words.size() - 1].tables->updates.data() };
    const std::uint32_t* const fresh = code.fresh.updates.data();
    std::size_t first_edge = 0;
    for (const ldpc_schedule::layer& layer : code.layers) {
        ahead.step();
        with_shape<Degrees...>(layer.degree, buffer_size, [&](auto shape) WLAN_INLINED {
            const std::size_t first_message = first_edge * padded_z;
            const std::size_t first_read =
                (first_message + last_check * shape.degree) / ldpc_schedule::slice;
#pragma GCC unroll 1
            for (std::size_t left = words.size(); left > 0; --left) {
                std::int8_t* buffers = beliefs[0] + first_edge * shape.buffer_size;
                std::int8_t* own = messages[0] + first_message;
                update_layer(shape,
                             z,
                             code.correction.data(),
                             single_layer{ { beliefs[0], reads[0] + first_read, buffers },
                                           reads[0] == fresh ? zeros : own,
                                           own });
                std::swap(messages[0], messages[1]);
                std::swap(beliefs[0], beliefs[1]);
                std::swap(reads[0], reads[1]);
            }
            first_edge += shape.degree;
        });
    }
}

#if HWY_TARGET == HWY_AVX3
//! One iteration on both \p words. Where there is no word, the lanes work on leftovers.
template <std::size_t... Degrees>
HWY_NOINLINE void
iterate_pair(const ldpc_schedule& code, const word (&words)[2], read_ahead& ahead)
{
    const std::size_t padded_z = code.padded_z;
    const std::size_t z = code.z;
    const std::size_t last_check = (z - 1) / lanes * lanes;
    // A word that outlasts the other changes places, but must keep its lanes.
    const bool in_order = words[0].beliefs < words[1].beliefs;
    const word lower = words[in_order ? 0 : 1];
    const word upper = words[in_order ? 1 : 0];
    const auto table_of = [&](const word& w) {
        return (w.tables == &code.fresh ? code.fresh : code.iterated).updates.data();
    };
    const std::uint32_t* const reads[2] = { table_of(lower), table_of(upper) };
    const auto kept = [](const word& w) { return w.iterations > 0 ? 0xffffffffULL : 0; };
    const hn::Mask<decltype(paired_layer::tag)> has_messages{ kept(lower) | kept(upper)
                                                                                << 32 };
    std::size_t first_edge = 0;
    for (const ldpc_schedule::layer& layer : code.layers) {
        ahead.step();
        with_shape<Degrees...>(
            layer.degree, code.buffer_size, [&](auto shape) WLAN_INLINED {
                const std::size_t first_message = first_edge * padded_z;
                const std::size_t read =
                    (first_message + last_check * shape.degree) / ldpc_schedule::slice;
                const std::size_t buffer = first_edge * shape.buffer_size;
                update_layer(
                    shape,
                    z,
                    code.correction.data(),
                    paired_layer{
                        { lower.beliefs, reads[0] + read, lower.beliefs + buffer },
                        { upper.beliefs, reads[1] + read, upper.beliefs + buffer },
                        has_messages,
                        lower.messages + 2 * first_message });
                first_edge += shape.degree;
            });
    }
}
#endif

template <std::size_t... Degrees>
HWY_NOINLINE bool checks_hold(const ldpc_schedule& code, const word& w)
{
    for (const ldpc_schedule::layer layer : code.layers) {
        const std::uint32_t* reads = &w.tables->checks[layer.first_edge * code.slices()];
        values failed = hn::Zero(d);
        with_shape<Degrees...>(
            layer.degree, code.buffer_size, [&](auto shape) WLAN_INLINED {
                for (std::size_t check = 0; check < code.z; check += lanes) {
                    values parity = parity_of_no_edges(d, shape.degree);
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

std::size_t first_level_cache()
{
    constexpr long usual = 32768;
#ifdef _SC_LEVEL1_DCACHE_SIZE
    static const long size = sysconf(_SC_LEVEL1_DCACHE_SIZE);
    return std::max(size, usual);
#else
    return usual;
#endif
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
        // Two at a time pay only while both fit in the first-level cache.
        const bool two = d_batch.count > 1 && d_layout.zeros <= first_level_cache();
        for (std::size_t busy = two ? 2 : 1; busy > 0;) {
            for (std::size_t i = 0; i < busy;) {
                if (needs_iteration(words[i])) {
                    ++i;
                } else {
                    std::swap(words[i], words[--busy]);
                }
            }
            if (busy > 0) {
                iterate_on(words, busy, two);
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
        // Both words' messages come last, where a pair can use them as one.
        const std::size_t beliefs = d_layout.messages;
        return { d_workspace + slot * beliefs,
                 d_workspace + 2 * beliefs + slot * (d_layout.word - beliefs) };
    }

    void iterate_on(const word (&words)[2], std::size_t busy, [[maybe_unused]] bool two)
    {
#if HWY_TARGET == HWY_AVX3
        if (two) {
            return iterate_pair<Degrees...>(d_code, words, d_ahead);
        }
#endif
        iterate<Degrees...>(
            d_code, { words, busy }, d_workspace + d_layout.zeros, d_ahead);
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
        load(d_code, d_batch.word(w.index, n), w.beliefs);
        if (d_batch.floats != nullptr) {
            d_ahead.next = std::max(d_ahead.next, d_started * n);
            d_ahead.end = std::min(d_started + 3, d_batch.count) * n;
        } else if (d_started < d_batch.count) {
            for (std::size_t i = 0; i < n; i += 64) {
                hwy::Prefetch(d_batch.soft + d_started * n + i);
            }
        }
        return true;
    }

    const ldpc_schedule& d_code;
    const ldpc_batch& d_batch;
    const ldpc_workspace_layout d_layout;
    std::int8_t* const d_workspace;
    std::size_t d_started = 0;
    read_ahead d_ahead{ d_batch.floats };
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
