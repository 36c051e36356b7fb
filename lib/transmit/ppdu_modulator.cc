// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include "base/checks.h"
#include "formats/single_carrier_format.h"
#include "ofdm/mapper.h"
#include "transmit/plan_modulator.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/transmit/ofdma.h>

namespace gr::wlan {

void waveform_options::validate() const
{
    if (oversample != 1 && oversample != 2 && oversample != 4) {
        refuse("oversample is ", oversample, ", but must be 1, 2 or 4");
    }
}

std::size_t
waveform_size(std::int64_t length, const phy_mode& mode, const waveform_options& options)
{
    options.validate();
    if (const auto* rules = single_carrier_rules(length, mode)) {
        return rules->waveform_size(
            static_cast<int>(length), mode, { options.window, options.oversample });
    }
    return plan_modulator::size(*plan_of(length, mode), options);
}

std::size_t waveform_size(const ofdma_packet& packet, const waveform_options& options)
{
    options.validate();
    return plan_modulator::size(packet.plan(), options);
}

class ppdu_modulator::impl
{
public:
    explicit impl(const waveform_options& chosen) : options(chosen), ofdm(chosen) {}

    waveform_options options;
    plan_modulator ofdm;
};

ppdu_modulator::ppdu_modulator(const waveform_options& options)
{
    options.validate();
    d_impl = std::make_unique<impl>(options);
}

ppdu_modulator::ppdu_modulator(ppdu_modulator&&) noexcept = default;
ppdu_modulator& ppdu_modulator::operator=(ppdu_modulator&&) noexcept = default;
ppdu_modulator::~ppdu_modulator() = default;

void ppdu_modulator::modulate(bit_view coded,
                              std::int64_t length,
                              const phy_mode& mode,
                              span<gr_complex> samples)
{
    if (const auto* rules = single_carrier_rules(length, mode)) {
        const pulse_options pulse{ d_impl->options.window, d_impl->options.oversample };
        const int octets = static_cast<int>(length);
        check_size("the output",
                   samples.size(),
                   rules->waveform_size(octets, mode, pulse),
                   "samples");
        rules->modulate(coded, octets, mode, pulse, samples.data());
        return;
    }
    d_impl->ofdm.modulate(*plan_of(length, mode), { &coded, 1 }, samples);
}

void ppdu_modulator::modulate(const ofdma_packet& packet, span<gr_complex> samples)
{
    const std::vector<packed_bits> coded = packet.encode();
    const std::vector<bit_view> views(coded.begin(), coded.end());
    d_impl->ofdm.modulate(packet.plan(), views, samples);
}

std::vector<gr_complex> ppdu_modulator::points(bit_view coded, const phy_mode& mode)
{
    symbol_layout layout = layout_of(mode);
    layout.n_pairs = 0; // These are the points ahead of STBC.
    const int n_cbps = layout.order->n_cbps;
    if (coded.size % n_cbps != 0) {
        refuse("the coded data field has ",
               coded.size,
               " bits, but must have whole symbols of ",
               n_cbps);
    }
    const int n_sym = static_cast<int>(coded.size / n_cbps);
    std::vector<gr_complex> all(layout.tones->data.size() * n_sym * layout.n_ss());
    gr_complex* next = all.data();
    tone_row row(layout.tones->size);
    gr_complex* tones = row.data();
    for (int stream = 0; stream < layout.n_ss(); ++stream) {
        stream_mapper mapper(coded, layout, stream);
        for (int symbol = 0; symbol < n_sym; ++symbol) {
            mapper.map(symbol, tones);
            for (const int tone : layout.tones->data) {
                *next++ = tones[tone];
            }
        }
    }
    return all;
}

std::vector<gr_complex> transmit(span<const std::uint8_t> psdu,
                                 const phy_mode& mode,
                                 int seed,
                                 const waveform_options& options)
{
    const std::size_t size = waveform_size(psdu.size(), mode, options);
    std::vector<gr_complex> samples(size * mode.n_sts());
    ppdu_modulator(options).modulate(
        data_encoder().encode(psdu, mode, seed), psdu.size(), mode, samples);
    return samples;
}

} // namespace gr::wlan
