// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/symbol_reader.h"

#include <algorithm>

namespace gr::wlan {

symbol_reader::symbol_reader(int bandwidth) : d_size(64 * bandwidth / 20), d_fft(d_size)
{
}

void symbol_reader::set_carrier(const carrier_state& carrier)
{
    d_carrier = carrier;
    // A further half turn for each sample puts the lowest tone first.
    fill_turns(span<gr_complex>(d_turns).first(d_size),
               1.0F / static_cast<float>(d_size),
               M_PI - carrier.frequency);
}

void symbol_reader::steer(double time, double phase, double frequency)
{
    set_carrier({ d_carrier.scaling,
                  d_carrier.frequency + frequency,
                  d_carrier.phase + phase - frequency * time });
}

void symbol_reader::transform(int time, gr_complex* tones)
{
    kernels::load_window(
        d_time_zero + time, d_carrier.scaling, d_turns.data(), d_fft.get_inbuf(), d_size);
    d_fft.execute();
    std::copy_n(d_fft.get_outbuf(), d_size, tones);
}

gr_complex symbol_reader::carrier_turn(int time) const
{
    return phasor(-d_carrier.phase - d_carrier.frequency * time);
}

tone_row symbol_reader::window_ramp(double advance) const
{
    tone_row ramp = advancing_ramp(d_size, advance);
    for (int i = 64; i < d_size; ++i) {
        ramp[i] = { ramp[i].imag(), -ramp[i].real() };
    }
    return ramp;
}

tone_row symbol_reader::read(int time, int advance)
{
    tone_row tones{};
    transform(time - advance, tones.data());
    kernels::multiply_scaled(tones.data(),
                             window_ramp(advance).data(),
                             carrier_turn(time - advance),
                             tones.data(),
                             d_size);
    return tones;
}

} // namespace gr::wlan
