// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_channel.h"

namespace gr::wlan::dmg {

/*!
 * Reads the bits of a control packet: a filter matched to Ga32 through the channel, and
 * then the product of each symbol with the one before. It follows the clock's drift.
 */
class despreader
{
public:
    static constexpr int group_symbols =
        8; //!< Read at a time. Every packet has whole groups.

    //! \p signal must outlive it. \param tracking False if the clock is known to be
    //! steady.
    despreader(const locked_signal& signal,
               const channel_estimate& channel,
               bool tracking = true);

    //! The sample up to which the next group is read.
    std::int64_t needed() const;
    void read_group();

    //! For each bit so far: about +1 or -1.
    const chips& points() const { return d_points; }
    std::vector<float> soft() const;

    //! The last group's power: 1 as in the CEF, and 0 without a signal.
    float level() const { return d_level; }
    //! How far the clock has drifted, in samples.
    std::int64_t slip() const;

private:
    std::int64_t next_chip() const;
    void make_references(double delay);

    const locked_signal& d_signal;
    bool d_tracking;
    float d_noise;
    int d_first;      //!< The delay at which the references begin,
    int d_size;       //!< and their samples.
    tone_row d_pulse; //!< The spectrum of a received symbol.
    tone_row d_reference, d_slope, d_window;
    double d_reference_delay = 0;
    drift_tracker d_clock;
    gr_complex d_last;
    float d_level = 1;
    chips d_points;
};

} // namespace gr::wlan::dmg
