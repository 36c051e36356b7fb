// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/equalizer.h"

namespace gr::wlan {

void equalizer::prepare(const symbol_layout& layout,
                        const channel_estimate& channel,
                        float unit)
{
    d_size = layout.tones->size;
    d_paired = layout.n_pairs > 0;
    d_branches = channel.branches;
    const int n_branches = static_cast<int>(d_branches.size());
    d_direct.clear(n_branches * d_size);
    d_crossed.clear(d_paired ? d_direct.size() : 0);
    d_part.resize(d_size);
    d_snr.assign(d_size, 0);
    const float noise = channel.noise.variance;
    for (const branch& b : d_branches) {
        for (int stream = 0; stream < layout.n_sts(); ++stream) {
            const gr_complex* response = channel.at(b, stream);
            for (int tone = 0; tone < d_size; ++tone) {
                d_snr[tone] += std::norm(response[tone]) / noise;
            }
        }
    }
    for (int i = 0; i < n_branches; ++i) {
        for (int stream = 0; stream < layout.n_sts(); ++stream) {
            const gr_complex* response = channel.at(d_branches[i], stream);
            gr_complex* factors = &(stream == 0 ? d_direct : d_crossed)[i * d_size];
            for (const int tone : layout.tones->data) {
                factors[tone] = std::conj(response[tone]) *
                                (unit / (noise * std::max(d_snr[tone], 1e-3F)));
            }
        }
    }
}

void equalizer::equalize(span<const tracked_symbol> symbols,
                         int index,
                         gr_complex* points)
{
    const tracked_symbol& own = symbols[index];
    gr_complex* part = d_part.data();
    for (std::size_t i = 0; i < d_branches.size(); ++i) {
        const int place = d_branches[i].place;
        kernels::multiply_scaled(own.tones + place,
                                 &d_direct[i * d_size],
                                 own.turn,
                                 i == 0 ? points : part,
                                 d_size);
        for (int tone = 0; i > 0 && tone < d_size; ++tone) {
            points[tone] += part[tone];
        }
        if (d_paired) {
            // The pair is h0 a - h1 conj(b), and then h0 b + h1 conj(a).
            const tracked_symbol& partner = symbols[index ^ 1];
            const gr_complex turn = index % 2 == 1 ? -partner.turn : partner.turn;
            kernels::multiply_scaled(
                partner.tones + place, &d_crossed[i * d_size], turn, part, d_size);
            for (int tone = 0; tone < d_size; ++tone) {
                points[tone] += std::conj(part[tone]);
            }
        }
    }
}

} // namespace gr::wlan
