// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/tones.h"
#include "receive/channel_estimate.h"
#include "receive/symbol_reader.h"

namespace gr::wlan {

/*!
 * Estimates the channel from every symbol that is known: L-LTF, the headers once they are
 * decoded, and HT-LTF.
 */
class channel_estimator
{
public:
    explicit channel_estimator(symbol_reader& reader);

    const channel_estimate& estimate() const { return d_estimate; }

    //! Starts a packet with the estimate from L-LTF.
    void read_l_ltf();

    //! Notes a header symbol, centred on \p time, whose 64 tones were \p sent.
    void add_known(const tone_row& received, const gr_complex* sent, double time);

    //! Makes the estimate for the data field, reading HT-LTF if \p mode has it.
    void finish(const phy_mode& mode);

    //! Estimates again from all known symbols, where HT-SIG is at risk: below about 5 dB.
    void improve_if_weak();

private:
    void estimate_legacy();
    void choose_branches(const tone_row& first, const tone_row& second);
    tone_row legacy_mean() const;
    void smooth(tone_row& response, const tone_plan& plan, float noise) const;
    void place_ht_plan(const phy_mode& mode);
    void read_ht_ltf(const phy_mode& mode, int advance);
    bool merge_legacy(const tone_plan& plan);
    void finish_ht(const phy_mode& mode);

    symbol_reader& d_reader;
    path_finder d_finder;
    channel_estimate d_estimate;
    tone_row d_sum{}; //!< Of the legacy symbols' responses, in the phase of the last.
    int d_count = 0;  //!< Of those symbols.
};

} // namespace gr::wlan
