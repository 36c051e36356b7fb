// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/symbol_reader.h"

namespace gr::wlan {

symbol_reader::symbol_reader(const packet_signal& signal, int period_ns)
    : d_signal(signal),
      d_size(signal.samples_in(period_ns)),
      d_forward(dft::forward(d_size))
{
    d_turns.resize(d_size);
    d_window.resize(d_size);
    // A further half turn for each sample puts the lowest tone first.
    fill_turns(
        d_turns, 1.0F / static_cast<float>(d_size), M_PI - signal.carrier.frequency);
}

void symbol_reader::transform(int time, gr_complex* spectra)
{
    for (int antenna = 0; antenna < d_signal.antennas(); ++antenna) {
        kernels::load_window(d_signal.samples->at(d_signal.time_zero + time, antenna),
                             d_signal.carrier.scaling[antenna],
                             d_turns.data(),
                             d_window.data(),
                             d_size);
        d_forward(d_window.data(), spectra + antenna * d_size);
        if (d_signal.clock_rate != 0) {
            undo_stretch(spectra + antenna * d_size);
        }
    }
}

//! Each sample moves along the signal's slope, by the drift since the window's centre.
void symbol_reader::undo_stretch(gr_complex* tones)
{
    gr_complex* slopes = d_window.data();
    tone_row row;
    gr_complex* moves = row.resize(d_size);
    const int half = d_size / 2;
    for (int i = 0; i < d_size; ++i) {
        slopes[i] =
            gr_complex(-tones[i].imag(), tones[i].real()) * static_cast<float>(i - half);
    }
    dft::inverse(d_size)(slopes, moves);
    const auto scale =
        static_cast<float>(2 * M_PI * d_signal.clock_rate / d_size / d_size);
    for (int i = 0; i < d_size; ++i) {
        moves[i] *= scale * static_cast<float>(i - half);
    }
    d_forward(moves, slopes);
    std::transform(tones, tones + d_size, slopes, tones, std::plus());
}

tone_row symbol_reader::read(int time, int advance)
{
    tone_row spectra;
    transform(time - advance, spectra.resize(d_signal.antennas() * d_size));
    const tone_row ramp = advancing_ramp(d_size, advance);
    const gr_complex turn = d_signal.carrier.turn(time - advance);
    for (gr_complex* tones = spectra.begin(); tones != spectra.end(); tones += d_size) {
        kernels::multiply_scaled(tones, ramp.data(), turn, tones, d_size);
    }
    return spectra;
}

} // namespace gr::wlan
