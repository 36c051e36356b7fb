// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/dsss_symbols.h"

#include <algorithm>

namespace gr::wlan::dsss {
namespace {

// By the value of two bits, the first lowest. The step is Gray coded. The other phases
// are plain binary with the first bit highest.
constexpr unsigned step_of_pair[4] = { 0, 3, 1, 2 };
constexpr unsigned pair_of_step[4] = { 0, 2, 3, 1 };

constexpr unsigned with_pairs_swapped(unsigned bits)
{
    return (bits & 0x15) << 1 | (bits & 0x2a) >> 1;
}

//! The word of 5.5 Mb/s for the bits d2 and d3.
constexpr unsigned half_rate_word(unsigned bits)
{
    return 1 | (bits & 1) << 1 | (bits & 2) << 4;
}

using cck_word = std::array<gr_complex, cck_chips>;

//! By 4 word + phase.
const std::array<cck_word, 256>& cck_words()
{
    static const auto words = [] {
        std::array<cck_word, 256> all;
        for (unsigned i = 0; i < all.size(); ++i) {
            const unsigned a = i >> 2, b = i >> 4, c = i >> 6;
            const unsigned phases[] = {
                a + b + c, b + c, a + c, c + 2, a + b, b, a + 2, 0
            };
            for (int chip = 0; chip < cck_chips; ++chip) {
                all[i][chip] = quarter_turns[(i + phases[chip]) & 3];
            }
        }
        return all;
    }();
    return words;
}

unsigned nearest_turn(gr_complex value)
{
    const unsigned below = value.real() + value.imag() < 0 ? 1 : 0;
    const unsigned left = value.real() < value.imag() ? 1 : 0;
    return 2 * below + (below ^ left);
}

symbol decide_barker(const gr_complex* chips, int mcs)
{
    gr_complex sum;
    for (int chip = 0; chip < barker_chips; ++chip) {
        sum += barker_word[chip] * chips[chip];
    }
    return { mcs == 1 ? nearest_turn(sum) : sum.real() < 0 ? 2U : 0U };
}

} // namespace

symbol symbol_coder::encode(unsigned bits, int mcs)
{
    const unsigned step = mcs == 0 ? 2 * bits : step_of_pair[bits & 3];
    d_phase = (d_phase + step + extra_turn(mcs)) & 3;
    return { d_phase,
             mcs == 2 ? half_rate_word(bits >> 2) : with_pairs_swapped(bits >> 2) };
}

unsigned symbol_coder::decode(symbol received, int mcs)
{
    const unsigned step = (received.phase - d_phase - extra_turn(mcs)) & 3;
    d_phase = received.phase;
    const unsigned rest = mcs == 2 ? (received.word >> 1 & 1) | (received.word >> 4 & 2)
                                   : with_pairs_swapped(received.word);
    return mcs == 0 ? step / 2 : pair_of_step[step] | rest << 2;
}

gr_complex* spread(symbol sent, int mcs, gr_complex* chips)
{
    if (is_cck(mcs)) {
        const cck_word& word = cck_words()[4 * sent.word + sent.phase];
        return std::copy(word.begin(), word.end(), chips);
    }
    for (const float chip : barker_word) {
        *chips++ = chip * quarter_turns[sent.phase];
    }
    return chips;
}

void decide(const gr_complex* chips, int count, int mcs, symbol* symbols)
{
    if (!is_cck(mcs)) {
        for (int i = 0; i < count; ++i) {
            symbols[i] = decide_barker(chips + i * barker_chips, mcs);
        }
        return;
    }
    std::array<std::int32_t, block_symbols> phases{};
    kernels::decide_cck(chips, mcs == 2, phases.data());
    for (int i = 0; i < count; ++i) {
        symbols[i] = { phases[i] & 3U, static_cast<unsigned>(phases[i]) >> 2 };
    }
}

} // namespace gr::wlan::dsss
