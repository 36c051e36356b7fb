// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/scrambler.h>

#include "base/checks.h"
#include "kernels/bit_words.h"
#include "kernels/bits.h"

#include <algorithm>
#include <array>

namespace gr::wlan {
namespace {

/*!
 * The sequence has as many octets in a period as bits, and each state occurs at the start
 * of one of those octets. So scrambling is an XOR with part of one table.
 */
struct sequence_table {
    static constexpr int longest_run = 8192;
    static constexpr int most_states = 1 << eht_scrambler_degree;

    //! For x^degree + x^tap + 1.
    sequence_table(int degree, int tap)
        : period(max_seed(degree)), run_length(longest_run / period * period)
    {
        unsigned state = 1;
        for (int bit = 0; bit < 8 * period; ++bit) {
            state_at[bit % period] = state;
            if (bit % 8 == 0) {
                first_octet_of[state] = bit / 8;
            }
            const unsigned output = ((state >> (degree - 1)) ^ (state >> (tap - 1))) & 1;
            state = ((state << 1) | output) & period;
            octets[bit / 8] |= output << (bit % 8);
        }
        for (std::size_t i = period; i < octets.size(); ++i) {
            octets[i] = octets[i - period];
        }
    }

    //! The sequence from \p state. Loads that straddle cache lines are slow, so of 64
    //! periods of 127 octets it takes the one with the same alignment as \p out.
    const std::uint8_t* from(int state, const std::uint8_t* out) const
    {
        const std::size_t first = first_octet_of[state];
        const std::size_t periods = (first - reinterpret_cast<std::uintptr_t>(out)) % 64;
        return &octets[first + (period == 127 ? 127 * periods : 0)];
    }

    int advance(int state, std::uint64_t n_bits) const
    {
        // A constant divisor is several times faster.
        const std::uint64_t position = 8U * first_octet_of[state] + n_bits;
        return state_at[period == 127 ? position % 127 : position % 2047];
    }

    int period;
    std::size_t run_length; //!< The octets scrambled in one go: whole periods.
    // In place, since a chain of pointers would take as long as a short frame's XOR.
    alignas(64) std::array<std::uint8_t, 2 * longest_run> octets{};
    std::array<std::uint16_t, most_states> first_octet_of{}; //!< By state.
    std::array<std::uint16_t, most_states> state_at{};       //!< By bit position.
};

const sequence_table& sequence_from(int seed, int degree)
{
    validate_seed(seed, degree);
    static const sequence_table tables[] = { { legacy_scrambler_degree, 4 },
                                             { eht_scrambler_degree, 9 } };
    return tables[degree == legacy_scrambler_degree ? 0 : 1];
}

} // namespace

void validate_seed(std::int64_t seed, int degree)
{
    if (degree != legacy_scrambler_degree && degree != eht_scrambler_degree) {
        refuse("the scrambler's degree is ", degree, ", but must be 7 or 11");
    }
    check_range("scrambler seed", seed, 1, max_seed(degree));
}

int advance_scrambler(int state, std::int64_t n_bits, int degree)
{
    const sequence_table& sequence = sequence_from(state, degree);
    return sequence.advance(
        state, n_bits < 0 ? n_bits % sequence.period + sequence.period : n_bits);
}

int scramble(bit_view in, std::uint8_t* out, int seed, int degree)
{
    const sequence_table& sequence = sequence_from(seed, degree);
    const int final_state = sequence.advance(seed, in.size);
    const std::uint8_t* mask = sequence.from(seed, out);
    const std::size_t count = octets_for(in.size);
    for (std::size_t done = 0; done < count; done += sequence.run_length) {
        kernels::xor_octets(in.data + done,
                            mask,
                            out + done,
                            std::min(sequence.run_length, count - done));
    }
    if (in.size % 8 != 0) {
        out[count - 1] &= kernels::low_bits(in.size % 8);
    }
    return final_state;
}

} // namespace gr::wlan
