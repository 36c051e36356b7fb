// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/phasors.h"

#include <volk/volk.h>

namespace gr::wlan {

void fill_turns(span<gr_complex> turns, gr_complex first, double step)
{
    // Doubling keeps rounding errors from piling up, and leaves loops that vectorise.
    turns[0] = first;
    gr_complexd leap = std::polar(1.0, step);
    for (std::size_t done = 1; done < turns.size(); done *= 2) {
        const gr_complex factor(leap);
        for (std::size_t i = 0; i < done; ++i) {
            turns[done + i] = times(turns[i], factor);
        }
        leap = times(leap, leap);
    }
}

tone_row advancing_ramp(int size, double delay)
{
    tone_row ramp{};
    fill_turns(span<gr_complex>(ramp).first(size),
               phasor(-M_PI * delay),
               2 * M_PI * delay / size);
    return ramp;
}

gr_complex inner_product(const gr_complex* a, const gr_complex* b, int count)
{
    gr_complex sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
    return sum;
}

} // namespace gr::wlan
