// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/scrambler.h>

#include "base/checks.h"
#include "kernels/bit_words.h"
#include "kernels/bits.h"

#include <algorithm>

namespace gr::wlan {
namespace {

constexpr int period = 127;
//! The octets scrambled in one go: whole periods, and whole vectors.
constexpr std::size_t run_length = 64 * period;

/*!
 * The sequence has a period of 127 octets as well as of 127 bits, and each state occurs
 * at the start of one of those octets. So scrambling is an XOR with part of one table.
 */
struct sequence_table {
    std::uint8_t octets[run_length + period] = {};
    std::uint8_t first_octet_of[period + 1] = {}; //!< By state.
    std::uint8_t state_at[period] = {};           //!< By bit position.

    constexpr sequence_table()
    {
        unsigned state = 1;
        for (int bit = 0; bit < 8 * period; ++bit) {
            state_at[bit % period] = state;
            if (bit % 8 == 0) {
                first_octet_of[state] = bit / 8;
            }
            const unsigned output = ((state >> 6) ^ (state >> 3)) & 1;
            state = ((state << 1) | output) & period;
            octets[bit / 8] |= output << (bit % 8);
        }
        for (std::size_t i = period; i < sizeof(octets); ++i) {
            octets[i] = octets[i - period];
        }
    }
};

constexpr sequence_table sequence;

} // namespace

void validate_seed(std::int64_t seed) { check_range("scrambler seed", seed, 1, period); }

int advance_scrambler(int state, std::int64_t n_bits)
{
    validate_seed(state);
    const auto position = 8 * sequence.first_octet_of[state] + n_bits % period + period;
    return sequence.state_at[position % period];
}

int scramble(bit_view in, std::uint8_t* out, int seed)
{
    const int final_state = advance_scrambler(seed, static_cast<std::int64_t>(in.size));
    const std::uint8_t* mask = sequence.octets + sequence.first_octet_of[seed];
    const std::size_t count = octets_for(in.size);
    for (std::size_t done = 0; done < count; done += run_length) {
        kernels::xor_octets(
            in.data + done, mask, out + done, std::min(run_length, count - done));
    }
    if (in.size % 8 != 0) {
        out[count - 1] &= kernels::low_bits(in.size % 8);
    }
    return final_state;
}

} // namespace gr::wlan
