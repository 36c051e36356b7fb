// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/sample_store.h"
#include "kernels/demodulate.h"
#include "ofdm/dft.h"
#include "ofdm/phasors.h"

#include <gnuradio/wlan/formats/received_packet.h>

namespace gr::wlan {

//! A sample 30 dB above the packet is no part of it, and does least harm as 0.
inline constexpr float sample_limit = 32;

//! What is known of a packet's level and carrier.
struct carrier_state {
    carrier_state() { scaling.fill({ {}, 1, sample_limit }); }

    //! The gains give every antenna the same noise, and the best one a power of 1.
    std::array<kernels::sample_scaling, max_antennas> scaling;
    double frequency = 0; //!< Radians a sample.
    double phase = 0;     //!< At the packet's time zero.

    //! With \p more_phase added at \p time, and \p more_frequency from there on.
    carrier_state steered(double time, double more_phase, double more_frequency) const
    {
        carrier_state result = *this;
        result.frequency += more_frequency;
        result.phase += more_phase - more_frequency * time;
        return result;
    }
    //! What takes out the carrier's phase at \p time.
    gr_complex turn(int time) const { return phasor(-phase - frequency * time); }
};

/*!
 * A packet in the stream. Its times count samples from time zero, at which its strongest
 * path arrives.
 */
struct packet_signal {
    const sample_store* samples = nullptr;
    int bandwidth = 20; //!< The receiver's, and so the sample rate in MS/s.
    std::int64_t time_zero = 0;
    carrier_state carrier;
    //! If not 0, each window is stretched to undo this offset of the sender's clock.
    double clock_rate = 0;

    int antennas() const { return samples->antennas(); }
    int samples_in(int ns) const
    {
        return static_cast<int>(std::int64_t{ ns } * bandwidth / 1000);
    }
};

/*!
 * Turns a packet's samples into spectra, as [antenna][tone]: symbol_writer in reverse.
 * A spectrum has the energy that its samples have power.
 */
class symbol_reader
{
public:
    symbol_reader(const packet_signal& signal, int period_ns);

    //! Of the DFT.
    int size() const { return d_size; }

    //! The window from \p time on, still with the carrier's phase at that time.
    void transform(int time, gr_complex* spectra);

    //! The symbol whose guard ends at \p time, from a window \p advance samples earlier.
    tone_row read(int time, int advance);

private:
    void undo_stretch(gr_complex* tones);

    packet_signal d_signal;
    int d_size;
    dft d_forward;
    tone_row d_turns;
    tone_row d_window;
};

} // namespace gr::wlan
