// SPDX-License-Identifier: GPL-3.0-or-later

#include "transmit/symbol_writer.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::wlan {

symbol_writer::symbol_writer(int bandwidth, const waveform_options& options)
    : d_tones(64 * bandwidth / 20),
      d_size(d_tones * options.oversample),
      d_reach((window_growth(bandwidth, options) + 1) / 2),
      d_ifft(d_size),
      d_weights(d_tones),
      d_run_on(d_reach)
{
    std::fill_n(d_ifft.get_inbuf(), d_size, gr_complex());
    for (int i = 0; i < 64; ++i) {
        d_turns.emplace_back(std::polar(1.0, 2 * M_PI * i / 64));
    }
    // sin^2((pi/2) (1/2 + t/T)), centred on the boundary, with T = 100 ns.
    for (int t = 1 - d_reach; t < d_reach; ++t) {
        d_ramp.push_back(std::pow(std::sin(M_PI_4 * (t + d_reach) / d_reach), 2));
    }
}

int symbol_writer::window_growth(int bandwidth, const waveform_options& options)
{
    return options.window ? bandwidth / 10 * options.oversample - 1 : 0;
}

void symbol_writer::begin_packet(gr_complex* samples)
{
    d_next = std::fill_n(samples, std::max(0, d_reach - 1), gr_complex());
    std::fill(d_run_on.begin(), d_run_on.end(), gr_complex());
}

void symbol_writer::set_field(float gain, int cyclic_shift)
{
    // 50 ns turns each tone by 1/64 of a circle more than the one below.
    const int step = -cyclic_shift / 50;
    for (int i = 0; i < d_tones; ++i) {
        const int tone = i - d_tones / 2;
        const int quarter_turn = d_tones == 128 && tone > 0 ? 16 : 0;
        d_weights[i] = gain * d_turns[(tone * step + quarter_turn) & 63];
    }
}

void symbol_writer::write(span<const gr_complex> tones, int guard, int total)
{
    const int half = d_tones / 2;
    gr_complex* bins = d_ifft.get_inbuf();
    volk_32fc_x2_multiply_32fc(
        bins + d_size - half, tones.data(), d_weights.data(), half);
    volk_32fc_x2_multiply_32fc(bins, tones.end() - half, d_weights.data() + half, half);
    d_ifft.execute();

    const gr_complex* symbol = d_ifft.get_outbuf();
    const int length = total * d_size / 64;
    const int start = (-guard * d_size / 64) & (d_size - 1);
    for (int done = 0, from = start; done < length; from = 0) {
        const int count = std::min(d_size - from, length - done);
        std::copy_n(symbol + from, count, d_next + done);
        done += count;
    }
    if (d_reach == 1) {
        // The usual case, in which the ramp is one sample.
        *d_next = d_ramp[0] * (d_run_on[0] + symbol[start]);
    } else {
        fade_in(symbol, start);
    }
    for (int t = 0; t < d_reach; ++t) {
        d_run_on[t] = symbol[(start + length + t) & (d_size - 1)];
    }
    d_next += length;
}

void symbol_writer::fade_in(const gr_complex* symbol, int start)
{
    for (int t = 1 - d_reach; t < d_reach; ++t) {
        const float rising = d_ramp[t + d_reach - 1];
        const gr_complex before = t < 0 ? d_next[t] : d_run_on[t];
        const gr_complex after =
            symbol == nullptr ? gr_complex() : symbol[(start + t) & (d_size - 1)];
        d_next[t] = (1 - rising) * before + rising * after;
    }
}

void symbol_writer::end_packet() { fade_in(nullptr, 0); }

} // namespace gr::wlan
