// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/channel_estimate.h"
#include "receive/symbol_reader.h"

namespace gr::wlan {

/*!
 * The channel as L-LTF shows it, and the signal fields once they are decoded.
 *
 * Each symbol gives a response. The running sum is turned to the phase of the newest, and
 * their difference measures the noise.
 */
class legacy_training
{
public:
    //! Reads L-LTF, and finds the 20 MHz channels in which it is.
    explicit legacy_training(const packet_signal& signal);

    //! Adds a symbol, centred on \p time, whose tones were \p sent in every 20 MHz.
    void add(const tone_row& received, span<const gr_complex> sent, double time);

    //! The smoothed mean. Without a \p profile, the paths are searched for.
    channel_estimate estimate(const delay_profile* profile = nullptr) const;

    tone_band band() const { return d_band; }
    //! The aligned part of \p size tones that is strongest.
    tone_band strongest_band(int size) const;

    //! The sum of count() responses as [antenna][tone], without the rotation.
    const tone_row& sum() const { return d_sum; }
    int count() const { return d_count; }
    const noise_estimate& noise() const { return d_noise; }
    double mean_time() const { return d_mean_time; }

private:
    tone_row response_to(const tone_row& received, span<const gr_complex> sent) const;

    int d_antennas;
    int d_size;
    tone_band d_band;
    span<const gr_complex> d_rotation;
    tone_row d_sum;
    int d_count = 1;
    noise_estimate d_noise;
    double d_mean_time;
};

//! How far from the strongest path others are looked for: 1 us.
constexpr int path_reach(int legacy_dft_size) { return legacy_dft_size * 5 / 16; }

} // namespace gr::wlan
