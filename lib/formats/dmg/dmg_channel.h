// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_search.h"
#include "kernels/demodulate.h"

namespace gr::wlan::dmg {

//! The samples of one packet, at unit power and without the carrier's offset.
class locked_signal
{
public:
    locked_signal(const sample_store& samples, const preamble_lock& lock, int oversample);

    int oversample() const { return d_oversample; }
    //! The samples in a block, and in every window.
    int size() const { return d_turns.size(); }
    const preamble_lock& lock() const { return d_lock; }
    float gain() const { return d_scaling.gain; }

    //! The sample at which a \p chip of the packet arrives, if the clocks agree.
    std::int64_t sample_of(std::int64_t chip) const;

    //! Reads a window from sample \p first on. It is still to be multiplied by turn_at().
    void load(std::int64_t first, gr_complex* window) const;
    gr_complex turn_at(std::int64_t first) const;

    //! What load() makes of a DC offset of 1 after the gain.
    const tone_row& turns() const { return d_turns; }
    void remove_dc(gr_complex scaled) { d_scaling.dc += scaled / d_scaling.gain; }

private:
    const sample_store* d_samples;
    preamble_lock d_lock;
    int d_oversample;
    kernels::sample_scaling d_scaling;
    tone_row d_turns;
};

//! A channel, from one impulse for each chip to the samples of a locked_signal.
struct channel_estimate {
    tone_row taps;     //!< For each sample of a block. Negative delays wrap round.
    tone_row raw_taps; //!< The same, with those that hold only noise.
    float noise = 0;   //!< The power in a sample.
    int first = 0;     //!< The delays of the first and last taps that matter.
    int last = 0;

    float power_at(int delay) const { return std::norm(taps[delay & (taps.size() - 1)]); }
    //! The mean power of the signal.
    float power() const;
    tone_row response() const;

    //! The delay of the first strong path.
    int arrival() const;
    //! The delay at which a window should start, for a \p guard of this many samples to
    //! hold the most of the echoes.
    int window_start(int guard) const;
    //! The share of the power that such a window leaves outside the guard.
    float leakage(int guard) const;
};

//! From the CEF. It also takes any DC offset out of \p signal.
channel_estimate estimate_channel(locked_signal& signal);

//! The spectrum of one impulse for each of the chips, in a window of \p size samples.
tone_row impulse_spectrum(span<const gr_complex> sequence, int size);

//! A value that drifts at a steady rate, such as a phase or a delay: a Kalman filter.
class drift_tracker
{
public:
    //! Variances at the start, and what each unit of time adds to them.
    struct variances {
        double value;
        double rate;
        double value_growth;
        double rate_growth;
    };

    //! It starts at 0, at time \p start.
    drift_tracker(double start, const variances& model);

    double value() const { return d_value; }
    double rate() const { return d_rate; }

    void advance_to(double time);
    //! Takes a measurement that lies \p error above value().
    void correct(double error, double variance);

private:
    variances d_variances;
    double d_covariance = 0;
    double d_time;
    double d_value = 0;
    double d_rate = 0;
};

//! The delay in chips that two chip clocks build up. Time counts blocks.
drift_tracker clock_tracker(const preamble_lock& lock);

//! The middle of the CEF, in blocks: the time at which the channel was measured.
double cef_time(const preamble_lock& lock);

} // namespace gr::wlan::dmg
