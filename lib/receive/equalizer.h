// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/symbol_tracker.h"

namespace gr::wlan {

/*!
 * Combines the branches of a user's symbols into the points of its spatial streams.
 *
 * It is the linear MMSE equaliser with its bias removed, which for one stream is maximum-
 * ratio combining. With STBC a symbol and the conjugate of its partner form one system.
 */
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
    void prepare_one_stream(const channel_estimate& channel, int n_sts, float unit);
    void prepare_streams(const channel_estimate& channel,
                         const symbol_layout& layout,
                         float unit);
    gr_complex* factors(int stream, int row)
    {
        return &d_factors[(stream * d_n_rows + row) * d_size];
    }

    int d_size = 0; //!< Of the tone plan.
    int d_n_ss = 0;
    std::vector<branch> d_branches;
    int d_n_rows = 0; //!< The branches, and with STBC those of the partner after them.
    //! As [spatial stream][row][tone]. For the partner's rows they are conjugates.
    tone_row d_factors;
    std::vector<float> d_snr;
    tone_row d_system;
    tone_row d_inverse;
    tone_row d_part;
};

} // namespace gr::wlan
