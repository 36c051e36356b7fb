// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/header_reader.h"

#include "formats/legacy_preamble.h"

namespace gr::wlan {

header_reading read_header_symbol(const packet_signal& signal,
                                  const channel_estimate& channel,
                                  int index,
                                  int advance,
                                  bool bpsk)
{
    symbol_reader reader(signal, legacy_period_ns);
    const int guard_end =
        signal.samples_in(l_sig_start_ns + index * legacy_symbol_ns + legacy_guard_ns);
    header_reading reading{ { tone_row(channel.band.size) },
                            reader.read(guard_end, advance),
                            guard_end + reader.size() / 2.0,
                            {} };

    std::array<gr_complex, legacy_size> combined{};
    for (const branch& b : channel.branches) {
        const gr_complex* received = &reading.spectra[b.place];
        const gr_complex* response = channel.at(b, 0);
        gr_complex* matched = &reading.symbol.matched[b.first - channel.band.first];
        for (int i = 0; i < legacy_size; ++i) {
            const gr_complex product = times_conj(received[i], response[i]);
            matched[i] += product;
            combined[i] += product;
        }
    }
    const tone_plan& plan = legacy_tones();
    gr_complex squares;
    for (const int tone : plan.data) {
        squares += times(combined[tone], combined[tone]);
    }
    // One tone in 13 is a pilot.
    gr_complex guide = bpsk ? 3 * channel.response.energy() / 13 : 0;
    legacy_pilots(0).each(
        plan, 0, index, [&](int tone, float sent) { guide += combined[tone] * sent; });

    const double axis = bpsk ? std::arg(squares) / 2 : std::arg(guide);
    const double step = index == 0 ? M_PI : M_PI_2;
    const long steps = std::lround((std::arg(guide) - axis) / step);
    // Below 0 dB the carrier as it was is a better guess than this symbol's phase.
    const double energy = channel.response.energy();
    const double trust =
        energy / (energy + 0.5 * plan.n_tone() * channel.noise.variance + 1e-300);
    const double error = trust * (axis + static_cast<double>(steps) * step);
    reading.symbol.turned = index > 0 && steps % 2 != 0;
    const int l_ltf_centre = signal.samples_in(l_sig_start_ns - legacy_period_ns);
    reading.carrier = signal.carrier.steered(
        reading.time, error, 0.8 * error / (reading.time - l_ltf_centre));

    const gr_complex back = phasor(-error);
    for (tone_row* row : { &reading.spectra, &reading.symbol.matched }) {
        for (gr_complex& tone : *row) {
            tone = times(tone, back);
        }
    }
    return reading;
}

void match_extra_tones(span<const header_reading> readings,
                       const channel_estimate& channel,
                       span<const gr_complex> sent,
                       received_headers& headers)
{
    headers.gains.assign(channel.band.size, 0);
    for (const branch& b : channel.branches) {
        const int first = b.first - channel.band.first;
        for (int i = 0; i < legacy_size; ++i) {
            gr_complex response = channel.at(b, 0)[i];
            if (sent[i] != gr_complex()) {
                const int place = b.place + i;
                response =
                    times_conj(readings[0].spectra[place] + readings[1].spectra[place],
                               sent[i] / 2.0F);
                for (std::size_t symbol = 2; symbol < readings.size(); ++symbol) {
                    gr_complex& matched = headers.symbols[symbol].matched[first + i];
                    matched = (b.antenna == 0 ? 0 : matched) +
                              times_conj(readings[symbol].spectra[place], response);
                }
            }
            headers.gains[first + i] += std::norm(response);
        }
    }
}

} // namespace gr::wlan
