// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_decode.h"

#include "kernels/dispatch.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/ldpc_decode.cc"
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

//! A vector of checks, with what they have seen of their edges.
struct checks {
    magnitudes least;
    magnitudes second;
    values parity; //!< Negative where the check fails.
};

//! One word on its way through the legs.
struct word {
    std::int8_t* beliefs;
    std::int8_t* messages;
    std::size_t index;
    const ldpc_schedule::leg* leg;
    int iterations;
};

//! A one is positive, so sign bits count zeros: an odd degree turns their parity over.
HWY_INLINE values parity_of_no_edges(std::size_t degree)
{
    return hn::Set(d, static_cast<std::int8_t>(-static_cast<int>(degree & 1)));
}

/*!
 * Works on \p Group vectors of a layer side by side. If \p Whole, that is all of Z;
 * otherwise Z takes several such groups.
 */
template <std::size_t Group, bool Whole>
class decoder
{
public:
    decoder(const ldpc_schedule& code, const ldpc_batch& batch)
        : d_code(code), d_batch(batch), d_vectors((code.z + lanes - 1) / lanes)
    {
    }

    /*!
     * A layer has to wait for the stores of the one before it. Two words that take turns
     * fill each other's waits.
     */
    void run(std::int8_t* workspace)
    {
        const std::size_t beliefs = d_code.columns * d_code.column_stride;
        const std::size_t each = beliefs + d_code.edges.size() * d_code.padded_z;
        word words[2] = {
            { workspace, workspace + beliefs, 0, nullptr, 0 },
            { workspace + each, workspace + each + beliefs, 0, nullptr, 0 }
        };
        d_zeros = workspace + 2 * each;
        d_bits = reinterpret_cast<std::uint8_t*>(workspace) + 2 * each +
                 d_code.columns * d_code.padded_z;
        for (;;) {
            int longest = 0;
            for (word& w : words) {
                if (advance(w)) {
                    longest = std::max(longest, w.leg->end_layer - w.leg->first_layer);
                }
            }
            if (longest == 0) {
                return;
            }
            for (int i = 0; i < longest; ++i) {
                for (const word& w : words) {
                    if (w.leg != nullptr && w.leg->first_layer + i < w.leg->end_layer) {
                        update(w, w.leg->first_layer + i);
                    }
                }
            }
        }
    }

private:
    std::size_t vectors() const { return Whole ? Group : d_vectors; }
    std::size_t row_step() const { return slices * d_code.row_size; }

    //! Moves \p w on to its next leg, or to the next word. \returns false if none is
    //! left.
    bool advance(word& w)
    {
        for (;;) {
            if (w.leg == nullptr) {
                if (d_started == d_batch.count) {
                    return false;
                }
                start(w, d_started++);
            }
            const bool ok = checks_hold(w) && all_decided(w);
            const ldpc_schedule::leg& next = d_code.legs[w.leg->next];
            const int iterations = w.iterations + (next.first_layer == 0 ? 1 : 0);
            if (!ok && iterations <= d_batch.max_iterations) {
                w.leg = &next;
                w.iterations = iterations;
                return true;
            }
            decide(w);
            d_batch.status[w.index] = { ok, w.iterations };
            w.leg = nullptr;
        }
    }

    void start(word& w, std::size_t index) const
    {
        w = { w.beliefs, w.messages, index, d_code.legs.data(), 0 };
        const std::size_t z = d_code.z;
        const std::size_t stride = d_code.column_stride;
        const std::int8_t* from = d_batch.soft + index * d_code.n();
        const std::int8_t* const end = from + d_code.n();
        std::int8_t* to = w.beliefs;
        for (; static_cast<std::size_t>(end - from) >= vectors() * lanes;
             from += z, to += stride) {
            for (std::size_t v = 0; v < vectors(); ++v) {
                hn::Store(hn::LoadU(d, from + v * lanes), d, to + v * lanes);
            }
            hn::StoreU(hn::LoadU(d, from), d, to + z);
        }
        for (; from < end; from += z, to += stride) {
            std::memcpy(to, from, z);
            std::memcpy(to + z, from, std::min(z, lanes));
        }
    }

    HWY_INLINE void update(const word& w, int layer) const
    {
        const std::size_t first = d_code.first_edge[layer];
        const std::size_t degree = d_code.first_edge[layer + 1] - first;
        const std::uint32_t* reads = &d_code.offsets[w.leg->reads + first];
        const std::uint32_t* writes = &d_code.writes[first];
        std::int8_t* messages = w.messages + first * vectors() * lanes;
        const std::int8_t* old = w.leg->first_iteration ? d_zeros : messages;

        checks state[Whole ? Group : ldpc_code::max_z / lanes];
        for (std::size_t v = 0; v < vectors(); v += Group) {
            const std::size_t at = v * lanes * degree;
            gather(w.beliefs,
                   reads + v * row_step(),
                   degree,
                   old + at,
                   messages + at,
                   state + v);
        }
        // Backwards, because the repeated first vector overlaps the last one.
        for (std::size_t v = vectors(); v > 0;) {
            v -= Group;
            scatter(state + v,
                    messages + v * lanes * degree,
                    degree,
                    writes,
                    w.beliefs + v * lanes,
                    v == 0);
        }
    }

    //! Takes the \p old messages out of the beliefs, and leaves the rest in \p inputs.
    HWY_INLINE void gather(const std::int8_t* beliefs,
                           const std::uint32_t* reads,
                           std::size_t degree,
                           const std::int8_t* old,
                           std::int8_t* inputs,
                           checks* state) const
    {
        const std::size_t step = row_step();
        const magnitudes ceiling = hn::Set(du, ldpc_schedule::ceiling);
        checks seen[Group];
        for (checks& c : seen) {
            c = { ceiling, ceiling, parity_of_no_edges(degree) };
        }
        for (std::size_t e = 0; e < degree; ++e) {
            for (std::size_t v = 0; v < Group; ++v) {
                const std::size_t at = (e * Group + v) * lanes;
                const values input = hn::SaturatedSub(
                    hn::LoadU(d, beliefs + reads[v * step + e]), hn::Load(d, old + at));
                hn::Store(input, d, inputs + at);
                const magnitudes size = hn::BitCast(du, hn::Abs(input));
                checks& c = seen[v];
                c.second = hn::Min(c.second, hn::Max(c.least, size));
                c.least = hn::Min(c.least, size);
                c.parity = hn::Xor(c.parity, input);
            }
        }
        for (std::size_t v = 0; v < Group; ++v) {
            state[v] = seen[v];
        }
    }

    //! The message for an input that is not negative.
    HWY_INLINE values reply(magnitudes least, values parity) const
    {
        const magnitudes correction =
            hn::TableLookupBytes(hn::LoadDup128(du, d_code.correction.data()),
                                 hn::Min(least, hn::Set(du, 15)));
        const values size = hn::BitCast(d, hn::Sub(least, correction));
        return hn::IfNegativeThenElse(parity, hn::Neg(size), size);
    }

    //! Turns the inputs in \p messages into new messages, and writes the new beliefs.
    HWY_INLINE void scatter(const checks* state,
                            std::int8_t* messages,
                            std::size_t degree,
                            const std::uint32_t* writes,
                            std::int8_t* beliefs,
                            bool repeat) const
    {
        const std::size_t z = d_code.z;
        values least[Group];
        values to_least[Group];
        values to_others[Group];
        for (std::size_t v = 0; v < Group; ++v) {
            least[v] = hn::BitCast(d, state[v].least);
            to_least[v] = reply(state[v].second, state[v].parity);
            to_others[v] = reply(state[v].least, state[v].parity);
        }
        for (std::size_t e = 0; e < degree; ++e) {
            std::int8_t* column = beliefs + writes[e];
            values belief[Group];
            for (std::size_t v = 0; v < Group; ++v) {
                std::int8_t* slot = messages + (e * Group + v) * lanes;
                const values input = hn::Load(d, slot);
                const values chosen = hn::IfThenElse(
                    hn::Eq(hn::Abs(input), least[v]), to_least[v], to_others[v]);
                const values message =
                    hn::IfNegativeThenElse(input, hn::Neg(chosen), chosen);
                belief[v] = hn::SaturatedAdd(input, message);
                // Only what was added may be taken out again, or beliefs would wear away.
                hn::Store(hn::Sub(belief[v], input), d, slot);
            }
            for (std::size_t v = 0; v < Group; ++v) {
                hn::Store(belief[v], d, column + v * lanes);
            }
            if (repeat) {
                hn::StoreU(belief[0], d, column + z);
            }
        }
    }

    //! Lanes past Z repeat the first ones, unless Z is less than one vector.
    HWY_INLINE auto real_lanes() const
    {
        return hn::FirstN(d, std::min<std::size_t>(d_code.z, lanes));
    }

    //! Starts with the layer that has waited longest, which is the likeliest to fail.
    bool checks_hold(const word& w) const
    {
        const std::uint32_t* reads = &d_code.offsets[w.leg->after];
        const std::size_t step = row_step();
        const int layers = d_code.layers();
        const auto real = real_lanes();
        for (int i = 0, layer = w.leg->end_layer; i < layers; ++i, ++layer) {
            layer = layer == layers ? 0 : layer;
            const std::size_t first = d_code.first_edge[layer];
            const std::size_t end = d_code.first_edge[layer + 1];
            values failed = hn::Zero(d);
            for (std::size_t group = 0; group < vectors(); group += Group) {
                values parity[Group];
                for (values& p : parity) {
                    p = parity_of_no_edges(end - first);
                }
                for (std::size_t e = first; e < end; ++e) {
                    for (std::size_t v = 0; v < Group; ++v) {
                        const std::int8_t* at = w.beliefs + reads[(group + v) * step + e];
                        parity[v] = hn::Xor(parity[v], hn::LoadU(d, at));
                    }
                }
                for (const values& p : parity) {
                    failed = hn::Or(failed, p);
                }
            }
            if (!hn::AllFalse(d, hn::And(real, hn::Lt(failed, hn::Zero(d))))) {
                return false;
            }
        }
        return true;
    }

    bool all_decided(const word& w) const
    {
        magnitudes least = hn::Set(du, 1);
        for (int column = 0; column < d_code.columns; ++column) {
            const std::int8_t* at = w.beliefs + column * d_code.column_stride;
            for (std::size_t v = 0; v < vectors(); ++v) {
                least = hn::Min(least, hn::BitCast(du, hn::Load(d, at + v * lanes)));
            }
        }
        return hn::AllFalse(
            d, hn::And(real_lanes(), hn::Eq(hn::BitCast(d, least), hn::Zero(d))));
    }

    void decide(const word& w) const
    {
        const std::uint32_t* reads = &d_code.offsets[w.leg->after + d_code.edges.size()];
        const std::int8_t* beliefs = w.beliefs;
        const std::size_t step = row_step();
        const std::size_t z = d_code.z;
        const std::size_t k = d_code.k();
        std::uint8_t* bits = d_bits;
        for (std::size_t column = 0; column * z < k; ++column) {
            for (std::size_t v = 0; v < vectors(); ++v) {
                const values belief = hn::LoadU(d, beliefs + reads[v * step + column]);
                const values bit =
                    hn::IfThenElseZero(hn::Gt(belief, hn::Zero(d)), hn::Set(d, 1));
                hn::StoreU(hn::BitCast(du, bit), du, bits + column * z + v * lanes);
            }
        }
        std::memcpy(d_batch.bits + w.index * k, bits, k);
    }

    const ldpc_schedule& d_code;
    const ldpc_batch& d_batch;
    const std::size_t d_vectors;
    std::size_t d_started = 0;
    const std::int8_t* d_zeros = nullptr; //!< A layer's messages before the first ones.
    std::uint8_t* d_bits = nullptr;       //!< Room for k bits in whole vectors.
};

} // namespace min_sum

void ldpc_decode(const ldpc_schedule& code,
                 const ldpc_batch& batch,
                 std::int8_t* workspace)
{
    using min_sum::decoder;
    const std::size_t vectors = (code.z + min_sum::lanes - 1) / min_sum::lanes;
    if (vectors == 1) {
        decoder<1, true>(code, batch).run(workspace);
    } else if (vectors == 2) {
        decoder<2, true>(code, batch).run(workspace);
    } else if (vectors == 3) {
        decoder<3, true>(code, batch).run(workspace);
    } else if (vectors % 2 == 0) {
        decoder<2, false>(code, batch).run(workspace);
    } else {
        decoder<1, false>(code, batch).run(workspace);
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

std::size_t ldpc_workspace_size(const ldpc_schedule& code)
{
    const std::size_t word =
        code.columns * code.column_stride + code.edges.size() * code.padded_z;
    return 2 * word + 2 * code.columns * code.padded_z;
}

void ldpc_decode(const ldpc_schedule& code,
                 const ldpc_batch& batch,
                 std::int8_t* workspace)
{
    WLAN_DISPATCH(ldpc_decode)(code, batch, workspace);
}

} // namespace gr::wlan::kernels
#endif
