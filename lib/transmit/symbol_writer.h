// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_plan.h"
#include "ofdm/dft.h"
#include "ofdm/tone_row.h"

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <optional>

namespace gr::wlan {

//! Turns spectra into one chain's samples: inverse DFT, guard interval and window.
class symbol_writer
{
public:
    explicit symbol_writer(const waveform_options& options) : d_options(options) {}

    //! How many samples the window makes a packet longer.
    static int window_growth(int bandwidth, const waveform_options& options);

    void begin_packet(int bandwidth, gr_complex* samples);

    //! Gives the symbols that follow the timing and factors of \p field on \p chain.
    //! \returns the factor of each tone, which the caller may change.
    span<gr_complex> begin_field(const packet_field& field, int chain);

    //! Appends a symbol. A spectrum that is narrower than the packet is repeated.
    void write(span<const gr_complex> tones);

    //! Lets the last symbol, which had a guard interval, go on for \p ns more.
    void extend(int ns);

    void end_packet();

private:
    void append(int start, int length);
    void fade_in(const gr_complex* symbol, int start);

    waveform_options d_options;
    int d_bandwidth = 0;
    int d_reach = 0; //!< The ramp covers the samples nearer than this to a boundary.
    std::vector<float> d_ramp;
    std::vector<gr_complex> d_run_on; //!< How the last symbol would have gone on.
    gr_complex* d_next = nullptr;

    // Of the field:
    std::optional<dft> d_inverse;
    int d_guard = 0;
    int d_length = 0;
    tone_row d_weights; //!< What each tone is multiplied by.
    tone_row d_bins;
    tone_row d_symbol;
};

} // namespace gr::wlan
