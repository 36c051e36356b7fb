// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/channel_learner.h"

namespace gr::wlan {

/*!
 * Follows a channel that moves during a packet, from the decisions on its points.
 *
 * Each run of symbols gives a measurement, which is smoothed across the tones. That also
 * rescues a tone whose decisions slipped in a fade. An alpha-beta filter then predicts
 * the channel of the next run. The common phase is followed from symbol to symbol.
 */
class channel_tracker
{
public:
    //! \p plan and \p user must outlive the other calls. Symbols follow from \p first on.
    void begin(const packet_plan& plan,
               const user_plan& user,
               const channel_estimate& channel,
               int first = 0);

    //! The prediction for the next symbols.
    const channel_estimate& channel() const { return d_channel; }
    gr_complex turn() const { return d_turn; }

    /*!
     * Learns from the next symbol, or with STBC the next pair, all with the turn() above.
     * \param points Their equalised points, as [symbol][spatial stream][tone], on odd
     * levels. \returns whether channel() has changed.
     */
    bool add(span<const tracked_symbol> symbols, const gr_complex* points);

private:
    void decide(const gr_complex* points, int place);
    void predict();

    const packet_plan* d_plan = nullptr;
    const user_plan* d_user = nullptr;
    channel_estimate d_channel;
    channel_estimate d_measured;
    tone_row d_slope; //!< What the response gains with each symbol.
    channel_learner d_learner;
    tone_row d_sent;
    gr_complex d_turn;
    float d_phase_step = 0;
    int d_index = 0;
    int d_run = 0;
    int d_in_run = 0;
    float d_run_error = 0;
};

} // namespace gr::wlan
