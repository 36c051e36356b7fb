// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/phasors.h"

#include "kernels/demodulate.h"
#include "kernels/estimate.h"

#include <volk/volk.h>

namespace gr::wlan {
namespace {

void turn_tones(span<gr_complex> tones,
                double delay,
                span<const gr_complex> rotation,
                bool back)
{
    const int size = static_cast<int>(tones.size());
    if (delay != 0) {
        const tone_row ramp = advancing_ramp(size, back ? delay : -delay);
        kernels::multiply_scaled(tones.data(), ramp.data(), 1, tones.data(), size);
    }
    for (std::size_t part = 0; part < rotation.size(); ++part) {
        const gr_complex factor = back ? std::conj(rotation[part]) : rotation[part];
        if (factor != gr_complex(1)) {
            const std::size_t count = size / rotation.size();
            for (gr_complex& tone : tones.subspan(part * count, count)) {
                tone = times(tone, factor);
            }
        }
    }
}

} // namespace

void fill_turns(span<gr_complex> turns, gr_complex first, double step)
{
    // Doubling keeps rounding errors from piling up, and leaves loops that vectorise.
    const std::size_t start = std::min<std::size_t>(8, turns.size());
    turns[0] = first;
    gr_complexd leap = std::polar(1.0, step);
    for (std::size_t done = 1; done < start; done *= 2) {
        for (std::size_t i = 0; i < done; ++i) {
            turns[done + i] = times(turns[i], gr_complex(leap));
        }
        leap = times(leap, leap);
    }
    kernels::extend_turns(turns.data(), leap, start, turns.size());
}

tone_row advancing_ramp(int size, double delay)
{
    tone_row ramp;
    ramp.resize(size);
    fill_turns(ramp, phasor(-M_PI * delay), 2 * M_PI * delay / size);
    return ramp;
}

void shift_and_rotate(span<gr_complex> tones,
                      double delay,
                      span<const gr_complex> rotation)
{
    turn_tones(tones, delay, rotation, false);
}

void unshift_and_unrotate(span<gr_complex> tones,
                          double delay,
                          span<const gr_complex> rotation)
{
    turn_tones(tones, delay, rotation, true);
}

gr_complex inner_product(const gr_complex* a, const gr_complex* b, int count)
{
    gr_complex sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
    return sum;
}

} // namespace gr::wlan
