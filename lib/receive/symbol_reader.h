// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/demodulate.h"
#include "ofdm/phasors.h"

#include <gnuradio/fft/fft.h>

namespace gr::wlan {

//! What is known of a packet's level and carrier.
struct carrier_state {
    //! A sample 30 dB above the packet is no part of it, and does least harm as 0.
    kernels::sample_scaling scaling{ {}, 1, 32 };
    double frequency = 0; //!< Radians a sample.
    double phase = 0;     //!< At the packet's time zero.
};

/*!
 * Turns a packet's samples into spectra: symbol_writer in reverse.
 *
 * Times count samples from the packet's time zero, at which its strongest path arrives.
 * A spectrum has the energy that its samples have power.
 */
class symbol_reader
{
public:
    explicit symbol_reader(int bandwidth);

    //! Of the transform: 64 or 128.
    int size() const { return d_size; }
    //! The samples in \p count steps of 50 ns.
    int samples(int count) const { return count * d_size / 64; }

    //! \p time_zero must be set again whenever the samples move.
    void set_samples(const gr_complex* time_zero) { d_time_zero = time_zero; }

    const carrier_state& carrier() const { return d_carrier; }
    void set_carrier(const carrier_state& carrier);
    //! Adds \p phase to the carrier at \p time, and \p frequency from there on.
    void steer(double time, double phase, double frequency);

    //! The spectrum of the window from \p time on, still without the two factors below.
    void transform(int time, gr_complex* tones);
    //! Takes out the carrier's phase at the start of a window.
    gr_complex carrier_turn(int time) const;
    //! Takes out a window's \p advance, and the j on the upper half of 40 MHz.
    tone_row window_ramp(double advance) const;

    //! The symbol whose guard ends at \p time, from a window \p advance samples earlier.
    tone_row read(int time, int advance);

private:
    int d_size;
    gr::fft::fft_complex_fwd d_fft;
    const gr_complex* d_time_zero = nullptr;
    carrier_state d_carrier;
    tone_row d_turns{};
};

} // namespace gr::wlan
