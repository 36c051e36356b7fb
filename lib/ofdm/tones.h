// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

#include <array>
#include <complex>
#include <vector>

/*! \file
 * What the tones carry: their plans, the training sequences and the pilots.
 *
 * A spectrum of N tones is held lowest first, so tone k is at index k + N/2. The factor
 * j on the upper half of a 40 MHz channel is not included here.
 */

namespace gr::wlan {

using spectrum = std::vector<std::complex<float>>;

//! Where data and pilots lie, as indices into a spectrum, lowest first.
struct tone_plan {
    int size; //!< 64 or 128
    std::vector<int> data;
    std::vector<int> pilots;

    int n_tone() const { return static_cast<int>(data.size() + pilots.size()); }
};

//! The plan of L-SIG, HT-SIG and non-HT data, in each 20 MHz.
const tone_plan& legacy_plan();
const tone_plan& ht_plan(int bandwidth);
//! The plan of a mode's data field.
const tone_plan& data_plan(const phy_mode& mode);

//! The 12 tones of L-STF and HT-STF in each 20 MHz, of magnitude 1.
const spectrum& stf_sequence();
const spectrum& l_ltf_sequence();
const spectrum& ht_ltf_sequence(int bandwidth);

//! The sign, from the matrix P, that space-time stream \p stream gives HT-LTF \p index.
int ht_ltf_sign(int stream, int index);

//! Pilots from the lowest tone up. A 20 MHz symbol has the first four.
using pilot_values = std::array<float, 6>;

//! The pilots of legacy symbol \p index, L-SIG being 0.
pilot_values legacy_pilots(int index);

//! The pilots of data symbol \p symbol on space-time stream \p stream, in either format.
pilot_values data_pilots(const phy_mode& mode, int stream, int symbol);

//! Puts \p values on the pilot tones of \p tones.
inline void
set_pilots(const tone_plan& plan, const pilot_values& values, std::complex<float>* tones)
{
    for (std::size_t i = 0; i < plan.pilots.size(); ++i) {
        tones[plan.pilots[i]] = values[i];
    }
}

//! Cyclic shifts in nanoseconds, before HT-STF and from it on.
int legacy_cyclic_shift(int n_chains, int chain);
int ht_cyclic_shift(int stream);

} // namespace gr::wlan
