// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/synchronizer.h"

#include "formats/legacy_preamble.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::wlan {
namespace {

// In quarters of a symbol of L-LTF, 0.8 us, from time zero. Echoes of up to that length
// leave these stretches periodic.
constexpr int steady_stf = 1;
constexpr int steady_ltf = 11;

/*!
 * Under noise alone, each of the three tests adds about 1 to the evidence, with an
 * exponential tail. A preamble at an SNR of -2 dB gives about 70.
 */
constexpr double least_evidence = 42;

float gain_for(double power)
{
    return static_cast<float>(std::clamp(1 / std::sqrt(power + 1e-100), 1e-38, 1e38));
}

} // namespace

synchronizer::synchronizer(int bandwidth)
    : d_size(64 * bandwidth / 20),
      d_forward(dft::forward(4 * d_size)),
      d_product(4 * d_size),
      d_spectrum(4 * d_size),
      d_turns(4 * d_size),
      d_loaded(5 * d_size),
      d_match(3 * d_size)
{
    for (int first = 0; first < d_size; first += 64) {
        gr_complex* symbol = d_product.data();
        std::fill_n(symbol, 4 * d_size, gr_complex());
        // With this gain, noise of unit energy correlates to unit power.
        const float gain = 1 / std::sqrt(52.0F * 4 * static_cast<float>(d_size * d_size));
        for (int i = 0; i < 64; ++i) {
            const int tone = first + i - d_size / 2;
            fill_turns(d_turns, gain * l_ltf_sequence()[i], 2 * M_PI * tone / d_size);
            std::transform(symbol, symbol + d_size, d_turns.data(), symbol, std::plus());
        }
        d_forward(symbol, d_templates.emplace_back(4 * d_size).data());
    }
    for (int i = 0; i < 2 * d_size; ++i) {
        d_taper.emplace_back((1 - std::cos(M_PI * (i + 0.5) / d_size)) / (2 * d_size));
    }
}

void synchronizer::load(const gr_complex* in, const carrier_state& carrier, int count)
{
    fill_turns(d_turns, 1, -carrier.frequency);
    kernels::load_window(in, carrier.scaling, d_turns.data(), d_loaded.data(), count);
}

synchronizer::ltf_match synchronizer::match_ltf(const gr_complex* start,
                                                const carrier_state& carrier)
{
    const int count = 4 * d_size;
    load(start + 2 * d_size, carrier, count);
    const float energy = energy_of(d_loaded.data(), count);
    // Among many echoes, the guard and the first symbol can match as well as the two
    // symbols do. But they repeat only half as well. This is measured in quarter symbols.
    const int quarter = d_size / 4;
    std::array<gr_complex, 13> repeats{};
    for (int i = 0; i < 12; ++i) {
        const gr_complex* part = &d_loaded[i * quarter];
        repeats[i + 1] = repeats[i] + inner_product(part + d_size, part, quarter);
    }

    d_forward(d_loaded.data(), d_spectrum.data());

    // The forward transform of a conjugate has the magnitudes of the inverse one. The
    // halves of 40 MHz add in power, since a packet may fill either or both.
    std::fill(d_match.begin(), d_match.end(), 0.0F);
    for (const auto& half : d_templates) {
        volk_32fc_x2_multiply_conjugate_32fc(
            d_product.data(), half.data(), d_spectrum.data(), count);
        gr_complex* correlation = d_loaded.data();
        d_forward(d_product.data(), correlation);
        for (int i = 0; i < 3 * d_size; ++i) {
            d_match[i] += std::norm(correlation[i]);
        }
    }
    int best = 0;
    float highest = 0;
    for (int part = 0; part < 8; ++part) {
        const float repeat = std::norm(repeats[part + 4] - repeats[part]);
        for (int i = part * quarter; i < (part + 1) * quarter; ++i) {
            const float score = d_match[i] * d_match[i + d_size] * repeat;
            if (score > highest) {
                highest = score;
                best = i;
            }
        }
    }
    const float weaker = std::min(d_match[best], d_match[best + d_size]);
    return { best - d_size, highest > 0 ? weaker / energy : 0 };
}

//! The taper keeps out the tones of L-STF, wherever the carrier offset puts them.
gr_complex synchronizer::stf_mean(const gr_complex* stf) const
{
    return inner_product(stf, d_taper.data(), 2 * d_size);
}

//! The detection may have taken in the end of another packet, so this measures afresh.
void synchronizer::measure_stf(const gr_complex* stf, carrier_state& carrier)
{
    const int period = d_size / 4;
    const int count = 2 * d_size + period;
    carrier.scaling.dc = stf_mean(stf);
    load(stf, carrier, count);
    const gr_complex turn =
        inner_product(&d_loaded[period], d_loaded.data(), count - period);
    carrier.frequency =
        std::remainder(carrier.frequency + std::arg(turn) / period, 2 * M_PI / period);
    const double power = energy_of(d_loaded.data(), count) / count;
    carrier.scaling.gain = gain_for(power / carrier.scaling.gain / carrier.scaling.gain);
}

/*!
 * How much of the loaded L-STF's mean was the transmitter's carrier and not our own DC.
 * Left in, that falls on the unused tone 0. Taken out as DC, it would smear its
 * neighbours.
 */
gr_complex synchronizer::leakage_in_mean(float noise) const
{
    const gr_complex overlap = std::conj(stf_mean(d_turns.data()));
    const float distinct = 1 - std::norm(overlap);
    const gr_complex left = stf_mean(d_loaded.data());
    const float uncertainty =
        distinct * noise * 1.5F / static_cast<float>(d_taper.size());
    if (std::norm(left) < 6 * uncertainty) {
        return 0;
    }
    return overlap * left / std::max(distinct, 0.02F);
}

//! Rules out what repeats and correlates by chance. \p energy is that of one symbol.
bool synchronizer::could_be_ltf(const gr_complex* ltf, float repeat, float energy) const
{
    const auto correlation = [&](int lag) {
        const int count = 2 * d_size - lag;
        return std::abs(inner_product(ltf + lag, ltf, count)) * d_size / count;
    };
    // A false detection just ahead of a packet takes that packet's L-STF for L-LTF.
    const bool is_stf = correlation(d_size / 4) > std::max(0.8F * repeat, 0.35F * energy);
    const bool has_no_stf = energy_of(d_loaded.data(), 2 * d_size) < 0.1F * energy;
    const bool is_narrow = correlation(d_size / 64) > 0.87F * energy;
    return !is_stf && !has_no_stf && !is_narrow;
}

std::optional<packet_lock> synchronizer::lock(const sample_store& samples,
                                              const detection& found)
{
    packet_lock packet;
    packet.detected = found.start;
    kernels::sample_scaling& scaling = packet.carrier.scaling;
    scaling.dc = gr_complex(found.mean);
    scaling.gain = gain_for(found.power);
    packet.carrier.frequency = found.frequency;
    const ltf_match match = match_ltf(samples.at(found.start), packet.carrier);
    if (match.strength < 3) {
        return std::nullopt;
    }
    packet.time_zero = found.start + match.offset;

    const int quarter = d_size / 4;
    const gr_complex* first = samples.at(packet.time_zero + steady_stf * quarter);
    measure_stf(first, packet.carrier);
    load(first, packet.carrier, 4 * d_size);
    // L-LTF runs on past the turns, so its last half symbol is turned in two steps.
    gr_complex* rest = &d_loaded[4 * d_size];
    kernels::load_window(first + 4 * d_size, scaling, d_turns.data(), rest, d_size / 2);
    const gr_complex onward = phasor(-packet.carrier.frequency * 4 * d_size);
    std::for_each(rest, rest + d_size / 2, [&](gr_complex& x) { x = times(x, onward); });

    const gr_complex* ltf = &d_loaded[(steady_ltf - steady_stf) * quarter];
    const gr_complex repeat = inner_product(ltf + d_size, ltf, d_size);
    const float energy = energy_of(ltf, 2 * d_size) / 2;
    const double similarity = std::abs(repeat) / energy;
    const double evidence = 9 * quarter * found.similarity * found.similarity +
                            d_size * similarity * similarity + 2 * match.strength;
    // L-LTF repeats as well as L-STF does, which a lone HT-STF and HT-LTF cannot match.
    if (!(evidence > least_evidence && similarity > 0.45 * found.similarity)) {
        return std::nullopt;
    }
    // A chance detection far ahead may have met only a side lobe. The true one will
    // follow.
    const bool early = match.offset > d_size / 2 && found.similarity < 0.6 * similarity;
    if (early || !could_be_ltf(ltf, std::abs(repeat), energy)) {
        return std::nullopt;
    }
    packet.similarity = similarity;
    const float noise = (energy - std::abs(repeat)) / static_cast<float>(d_size);
    scaling.dc -= leakage_in_mean(noise) / scaling.gain;
    const gr_complex stf_repeat = inner_product(&d_loaded[d_size], &d_loaded[0], d_size);
    packet.carrier.frequency += std::arg(repeat + stf_repeat) / d_size;
    return packet;
}

} // namespace gr::wlan
