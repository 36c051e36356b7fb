// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/symbol_tracker.h"

namespace gr::wlan {

//! Combines the branches of a user's symbols into the points of its spatial streams.
class equalizer
{
public:
    //! \param unit The magnitude that a point of unit power is to have.
    void
    prepare(const symbol_layout& layout, const channel_estimate& channel, float unit);

    //! Writes the points of symbol \p index as [spatial stream][tone].
    void equalize(span<const tracked_symbol> symbols, int index, gr_complex* points);

    //! The ratio of signal to noise of those points.
    span<const float> snr() const { return d_snr; }

private:
    int d_size = 0; //!< Of the tone plan.
    bool d_paired = false;
    std::vector<branch> d_branches;
    tone_row d_direct;  //!< The factors for a symbol's own tones, as [branch][tone].
    tone_row d_crossed; //!< With STBC, the conjugates of those for its partner's.
    tone_row d_part;
    std::vector<float> d_snr;
};

} // namespace gr::wlan
