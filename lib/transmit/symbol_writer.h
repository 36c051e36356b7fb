// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fft/fft.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

namespace gr::wlan {

//! Turns spectra into one antenna's samples: inverse DFT, guard interval and window.
class symbol_writer
{
public:
    symbol_writer(int bandwidth, const waveform_options& options);

    //! How many samples the window makes a packet longer.
    static int window_growth(int bandwidth, const waveform_options& options);

    void begin_packet(gr_complex* samples);

    //! Applies to the symbols that follow: a \p gain and a cyclic shift in nanoseconds.
    void set_field(float gain, int cyclic_shift);

    /*!
     * Appends a field that repeats the transform of \p tones. 64 tones in a 40 MHz
     * channel go to both of its halves.
     * \param guard, total Lengths, counted in samples of 50 ns.
     */
    void write(span<const gr_complex> tones, int guard, int total);

    void end_packet();

private:
    void fade_in(const gr_complex* symbol, int start);

    int d_tones; //!< 64 or 128
    int d_size;  //!< Of the transform.
    int d_reach; //!< The ramp covers the samples nearer than this to a boundary.
    gr::fft::fft_complex_rev d_ifft;
    std::vector<gr_complex> d_turns;    //!< The roots of unity, for cyclic shifts.
    volk::vector<gr_complex> d_weights; //!< What each tone is multiplied by.
    std::vector<float> d_ramp;
    std::vector<gr_complex> d_run_on; //!< How the last field would have gone on.
    gr_complex* d_next = nullptr;
};

} // namespace gr::wlan
