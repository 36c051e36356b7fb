// SPDX-License-Identifier: GPL-3.0-or-later

#include "transmit/symbol_writer.h"

#include "kernels/demodulate.h"
#include "ofdm/phasors.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan {
namespace {

//! As std::fill_n, for a power of two of 64 or more. memcpy has the widest moves.
gr_complex* fill_by_doubling(gr_complex* values, int count, gr_complex value)
{
    std::fill_n(values, 64, value);
    for (int done = 64; done < count; done *= 2) {
        std::copy_n(values, done, values + done);
    }
    return values + count;
}

} // namespace

int symbol_writer::window_growth(int bandwidth, const waveform_options& options)
{
    return options.window ? bandwidth / 10 * options.oversample - 1 : 0;
}

void symbol_writer::begin_packet(int bandwidth, gr_complex* samples)
{
    if (bandwidth != d_bandwidth) {
        d_bandwidth = bandwidth;
        d_reach = (window_growth(bandwidth, d_options) + 1) / 2;
        // sin^2((pi/2) (1/2 + t/T)), centred on the boundary, with T = 100 ns.
        d_ramp.clear();
        for (int t = 1 - d_reach; t < d_reach; ++t) {
            d_ramp.push_back(std::pow(std::sin(M_PI_4 * (t + d_reach) / d_reach), 2));
        }
    }
    d_next = std::fill_n(samples, std::max(0, d_reach - 1), gr_complex());
    d_run_on.assign(d_reach, gr_complex());
}

span<gr_complex> symbol_writer::begin_field(const packet_field& field, int chain)
{
    const int rate = d_bandwidth * d_options.oversample;
    if (const int size = samples_in(field.period_ns, rate); size != d_bins.size()) {
        d_inverse = dft::inverse(size);
        d_bins.clear(size);
        d_symbol.resize(size);
    }
    d_guard = samples_in(field.guard_ns, rate);
    d_length = samples_in(field.symbol_ns, rate);
    const int n_tones = samples_in(field.period_ns, d_bandwidth);
    const gr_complex weight = field.scale * field.factor(chain);
    gr_complex* weights = d_weights.resize(n_tones);
    if (field.shifts_ns[chain] != 0 || field.rotation.empty()) {
        fill_by_doubling(weights, n_tones, weight);
        shift_and_rotate(
            d_weights, field.shifts_ns[chain] * d_bandwidth / 1000.0, field.rotation);
        return d_weights;
    }
    const int each = n_tones / static_cast<int>(field.rotation.size());
    for (const gr_complex turn : field.rotation) {
        weights = fill_by_doubling(weights, each, times(weight, turn));
    }
    return d_weights;
}

void symbol_writer::write(span<const gr_complex> tones)
{
    const int size = d_bins.size();
    gr_complex* bins = d_bins.data();
    kernels::weigh_tones(
        tones.data(), tones.size(), d_weights.data(), d_weights.size(), bins, size);
    (*d_inverse)(bins, d_symbol.data());
    append(-d_guard & (size - 1), d_length);
}

void symbol_writer::extend(int ns)
{
    append(0, samples_in(ns, d_bandwidth * d_options.oversample));
}

//! Takes \p length samples of the DFT's output, round and round from \p start.
inline void symbol_writer::append(int start, int length)
{
    const int size = d_bins.size();
    const gr_complex* symbol = d_symbol.data();
    for (int done = 0, from = start; done < length; from = 0) {
        const int count = std::min(size - from, length - done);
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
        d_run_on[t] = symbol[(start + length + t) & (size - 1)];
    }
    d_next += length;
}

void symbol_writer::fade_in(const gr_complex* symbol, int start)
{
    const int size = d_bins.size();
    const gr_complex silence;
    for (int t = 1 - d_reach; t < d_reach; ++t) {
        const float rising = d_ramp[t + d_reach - 1];
        const gr_complex& before = t < 0 ? d_next[t] : d_run_on[t];
        const gr_complex& after =
            symbol == nullptr ? silence : symbol[(start + t) & (size - 1)];
        d_next[t] = { (1 - rising) * before.real() + rising * after.real(),
                      (1 - rising) * before.imag() + rising * after.imag() };
    }
}

void symbol_writer::end_packet() { fade_in(nullptr, 0); }

} // namespace gr::wlan
