// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/viterbi_decoder.h>

#include "base/checks.h"
#include "coding/bcc_inverse.h"
#include "kernels/bit_words.h"
#include "kernels/bits.h"
#include "kernels/viterbi.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>

namespace gr::wlan {
namespace {

namespace trellis = kernels::trellis;

const kernels::depuncturer& depuncturer_for(code_rate rate)
{
    static const kernels::depuncturer patterns[] = {
        kernels::depuncturer(bcc_puncturing(ht_code_rates[0])),
        kernels::depuncturer(bcc_puncturing(ht_code_rates[1])),
        kernels::depuncturer(bcc_puncturing(ht_code_rates[2])),
        kernels::depuncturer(bcc_puncturing(ht_code_rates[3])),
    };
    return patterns[rate_index(rate, ht_code_rates)];
}

//! The soft values that \p n_bits take, of the \p n_soft given.
std::size_t soft_values_used(std::size_t n_soft, code_rate rate, std::size_t n_bits)
{
    if (n_bits > viterbi_decoder::max_bits) {
        refuse("n_bits is ", n_bits, ", but must be at most ", viterbi_decoder::max_bits);
    }
    const std::size_t used = bcc_coded_size(n_bits, rate);
    if (n_soft < used) {
        refuse("soft has ",
               n_soft,
               " values, but ",
               n_bits,
               " bits at rate ",
               rate.to_string(),
               " need ",
               used);
    }
    return used;
}

//! For each state, the bits of the hop that led to it, the first one lowest.
constexpr auto hop_bits = [] {
    std::array<std::uint8_t, trellis::states> bits{};
    for (unsigned state = 0; state < trellis::states; ++state) {
        for (unsigned age = 0; age < trellis::hop; ++age) {
            bits[state] |= ((state >> age) & 1) << (trellis::hop - 1 - age);
        }
    }
    return bits;
}();

//! Follows the survivor of \p state back, writing five octets for every eight hops.
void trace_back(const std::uint8_t* origins,
                std::size_t hops,
                unsigned state,
                packed_bits& bits)
{
    std::uint64_t word = 0;
    for (std::size_t hop = hops; hop-- > 0;) {
        word = word << trellis::hop | hop_bits[state];
        state = origins[hop * trellis::states + state];
        if (hop % 8 == 0) {
            std::memcpy(&bits.octets[hop / 8 * trellis::hop], &word, trellis::hop);
        }
    }
}

bool ends_in_tail(bit_view bits)
{
    const std::size_t first = bits.size - std::min<std::size_t>(bits.size, bcc_tail_bits);
    return kernels::load_bits(bits.data, octets_for(bits.size), first) == 0;
}

} // namespace

void viterbi_decoder::decode(span<const float> soft,
                             code_rate rate,
                             std::size_t n_bits,
                             packed_bits& bits,
                             bcc_ending ending)
{
    d_quantized.resize(soft_values_used(soft.size(), rate, n_bits));
    quantize_soft_bits(soft.first(d_quantized.size()), d_quantized);
    decode(d_quantized, rate, n_bits, bits, ending);
}

void viterbi_decoder::decode(span<const std::int8_t> soft,
                             code_rate rate,
                             std::size_t n_bits,
                             packed_bits& bits,
                             bcc_ending ending)
{
    const std::size_t used = soft_values_used(soft.size(), rate, n_bits);
    const std::size_t hops = trellis::padded(n_bits) / trellis::hop;

    // Each hop gets a cache line to itself.
    d_origins.resize(std::max(d_origins.size(), (hops + 1) * trellis::states));
    void* start = d_origins.data();
    std::size_t room = d_origins.size();
    auto* origins = static_cast<std::uint8_t*>(
        std::align(trellis::states, hops * trellis::states, start, room));

    const bool tail = ending == bcc_ending::tail;
    // Signs that already form a codeword are the one best path, which needs no search.
    // For a signal field, though, looking costs about as much as the search.
    if (n_bits > 64 && kernels::pack_signs(soft.data(), origins, used) &&
        bcc_invert({ origins, used }, rate, n_bits, bits) &&
        (!tail || ends_in_tail(bits))) {
        return;
    }

    std::uint8_t metrics[trellis::states];
    kernels::viterbi_forward(
        { depuncturer_for(rate), soft.data(), used, n_bits, tail }, origins, metrics);
    const auto last = tail ? 0 : std::min_element(metrics, std::end(metrics)) - metrics;

    bits.resize((hops + 7) / 8 * 8 * trellis::hop);
    trace_back(origins, hops, last, bits);
    bits.resize(n_bits);
    if (n_bits % 8 != 0) {
        bits.octets.back() &= kernels::low_bits(n_bits % 8);
    }
}

} // namespace gr::wlan
