// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dsss/dsss_layout.h"
#include "kernels/cck.h"

#include <gnuradio/gr_complex.h>

#include <array>

/*! \file
 * Between bits, symbols and chips. Phases count quarter turns anticlockwise.
 */

namespace gr::wlan::dsss {

inline constexpr std::array<float, barker_chips> barker_word = { 1, -1, 1,  1,  -1, 1,
                                                                 1, 1,  -1, -1, -1 };

inline constexpr std::array<gr_complex, 4> quarter_turns = {
    { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
};

struct symbol {
    unsigned phase = 0; //!< The standard's phi 1.
    unsigned word = 0;  //!< CCK only: phi 2 to phi 4, two bits each, the first lowest.
};

//! The differential coding, which runs on through every change of rate.
class symbol_coder
{
public:
    explicit symbol_coder(unsigned phase = 0) : d_phase(phase) {}

    //! \p bits holds symbol_bits() of them, the first lowest.
    symbol encode(unsigned bits, int mcs);
    unsigned decode(symbol received, int mcs);

private:
    //! Every second CCK symbol has half a turn more.
    unsigned extra_turn(int mcs) { return is_cck(mcs) ? 2 * (d_cck_symbols++ & 1) : 0; }

    unsigned d_phase;
    unsigned d_cck_symbols = 0;
};

//! Writes the symbol_chips() of \p sent. \returns their end.
gr_complex* spread(symbol sent, int mcs, gr_complex* chips);

//! The most symbols that decide() takes.
inline constexpr int block_symbols = kernels::cck_batch;

//! The likeliest \p count symbols, given \p chips whose carrier phase is 0. It may read
//! those of a whole block.
void decide(const gr_complex* chips, int count, int mcs, symbol* symbols);

} // namespace gr::wlan::dsss
