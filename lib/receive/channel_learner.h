// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/symbol_tracker.h"

namespace gr::wlan {

/*!
 * Measures how far a channel estimate is off, from symbols whose points are known or
 * decided. It correlates what the estimate fails to predict with what each stream sent.
 */
class channel_learner
{
public:
    //! Forgets what was learnt. \p channel must outlive the other calls.
    void begin(const symbol_layout& layout, const channel_estimate& channel);

    //! How a symbol compares with its prediction.
    struct comparison {
        float error;       //!< The mean squared difference on a tone.
        gr_complexd match; //!< Its angle is what the symbol's turn leaves of the phase.
    };

    //! \param sent As [space-time stream][tone], pilots included.
    comparison compare(const tracked_symbol& symbol, const gr_complex* sent);

    //! Learns from the symbol last compared.
    void accept();

    //! Adds the correction to \p channel. Its estimate weighs as much as \p prior
    //! symbols.
    void correct(float prior, channel_estimate& channel) const;

private:
    const channel_estimate* d_channel = nullptr;
    const tone_plan* d_plan = nullptr;
    int d_n_sts = 0;
    tone_row d_used;   //!< 1 on the plan's tones.
    tone_row d_errors; //!< [branch][tone]
    tone_row d_predicted;
    tone_row d_conjugates;        //!< Of what was sent.
    tone_row d_pulls;             //!< [branch][stream][tone]
    std::vector<float> d_weights; //!< [stream][tone]
};

} // namespace gr::wlan
