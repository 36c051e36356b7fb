// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/synchronizer.h"

#include "formats/legacy_preamble.h"

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::wlan {
namespace {

// In quarters of a symbol of L-LTF, 0.8 us, from time zero. Echoes of up to that length
// leave these stretches periodic.
constexpr int steady_stf = 1;
constexpr int steady_ltf = 11;
//! Where gain control, which may take 4.8 us, has settled.
constexpr int settled_gain = 6;

/*!
 * Under noise alone, each of the three tests adds about 1 to the evidence, with an
 * exponential tail. A preamble at an SNR of -2 dB gives about 70.
 */
constexpr double least_evidence = 42;

float gain_for(double power)
{
    return static_cast<float>(std::clamp(1 / std::sqrt(power + 1e-100), 1e-38, 1e38));
}

//! A Hann window of unit sum. It keeps the tones of L-STF out of the mean, wherever the
//! carrier offset puts them.
volk::vector<gr_complex> make_taper(int size)
{
    volk::vector<gr_complex> taper;
    for (int i = 0; i < size; ++i) {
        taper.emplace_back((1 - std::cos(2 * M_PI * (i + 0.5) / size)) / size);
    }
    return taper;
}

} // namespace

synchronizer::synchronizer(int bandwidth)
    : d_size(64 * bandwidth / 20),
      d_forward(dft::forward(4 * d_size)),
      d_product(4 * d_size),
      d_spectrum(4 * d_size),
      d_long_taper(make_taper(2 * d_size)),
      d_short_taper(make_taper(d_size)),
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
}

//! Fills d_loaded, with the carrier's phase at the first sample.
void synchronizer::load(const gr_complex* in,
                        const kernels::sample_scaling& scaling,
                        double frequency,
                        int count)
{
    const int first = std::min(count, 4 * d_size);
    fill_turns(d_turns, 1, -frequency);
    kernels::load_window(in, scaling, d_turns.data(), d_loaded.data(), first);
    // What runs on past the turns is turned in two steps.
    const span<gr_complex> rest(&d_loaded[first], count - first);
    if (!rest.empty()) {
        kernels::load_window(
            in + first, scaling, d_turns.data(), rest.data(), rest.size());
        const gr_complex onward = phasor(-frequency * first);
        std::for_each(
            rest.begin(), rest.end(), [&](gr_complex& x) { x = times(x, onward); });
    }
}

/*!
 * Fine timing. The samples are correlated with one L-LTF symbol by FFT. The best offset
 * has two peaks one symbol apart, and samples that repeat with that period.
 */
synchronizer::ltf_match synchronizer::match_ltf(const sample_store& samples,
                                                std::int64_t start,
                                                const carrier_state& carrier,
                                                const weights& shares)
{
    const int count = 4 * d_size;
    const int quarter = d_size / 4;
    std::array<gr_complex, 13> repeats{};
    std::fill(d_match.begin(), d_match.end(), 0.0F);
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        load(samples.at(start + 2 * d_size, antenna),
             carrier.scaling[antenna],
             carrier.frequency,
             count);
        const float energy = energy_of(d_loaded.data(), count);
        const float weight = std::isnormal(energy) ? shares[antenna] / energy : 0;
        // Among many echoes, the guard and the first symbol can match as well as the two
        // symbols do. But they repeat only half as well. This is measured in quarter
        // symbols.
        gr_complex repeat;
        for (int i = 0; i < 12; ++i) {
            const gr_complex* part = &d_loaded[i * quarter];
            repeat += inner_product(part + d_size, part, quarter);
            repeats[i + 1] += weight * repeat;
        }
        // The forward transform of a conjugate has the magnitudes of the inverse one. The
        // 20 MHz parts add in power, since a packet may fill any of them.
        d_forward(d_loaded.data(), d_spectrum.data());
        for (const auto& part : d_templates) {
            volk_32fc_x2_multiply_conjugate_32fc(
                d_product.data(), part.data(), d_spectrum.data(), count);
            gr_complex* correlation = d_loaded.data();
            d_forward(d_product.data(), correlation);
            for (int i = 0; i < 3 * d_size; ++i) {
                d_match[i] += weight * std::norm(correlation[i]);
            }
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
    return { best - d_size, highest > 0 ? weaker : 0 };
}

//! Most of L-STF, or only its end if the gain changed before that.
synchronizer::stf_part synchronizer::settled_stf(const gr_complex* preamble,
                                                 const kernels::sample_scaling& scaling)
{
    const int quarter = d_size / 4;
    const auto energy_from = [&](int first) {
        float sum = 0;
        for (const gr_complex sample :
             span<const gr_complex>(preamble + first * quarter, d_size)) {
            sum += std::norm((sample - scaling.dc) * scaling.gain);
        }
        return sum;
    };
    const float early = energy_from(steady_stf);
    const float late = energy_from(settled_gain);
    if (early > 2 * late || late > 2 * early) {
        return { settled_gain * quarter, d_short_taper };
    }
    return { steady_stf * quarter, d_long_taper };
}

/*!
 * Sets DC and gain afresh, since the detection may have taken in the end of another
 * packet. \returns L-STF's normalised autocorrelation at one period. Its angle is the
 * residual carrier offset over that period.
 */
gr_complex synchronizer::measure_stf(const gr_complex* preamble,
                                     const stf_part& stf,
                                     double frequency,
                                     kernels::sample_scaling& scaling)
{
    const int period = d_size / 4;
    const int count = 10 * period - stf.first;
    std::copy_n(preamble + stf.first, stf.taper.size(), d_loaded.data());
    scaling.dc = inner_product(d_loaded.data(), stf.taper.data(), stf.taper.size());
    load(preamble + stf.first, scaling, frequency, count);
    const gr_complex turn =
        inner_product(&d_loaded[period], d_loaded.data(), count - period);
    const double energy = energy_of(d_loaded.data(), count);
    scaling.gain = gain_for(energy / count / scaling.gain / scaling.gain);
    return energy > 0 ? gr_complex(gr_complexd(turn) / energy) : 0;
}

/*!
 * The autocorrelation at a lag of one L-LTF symbol. Its angle gives the fine carrier
 * offset, and what does not repeat is noise. Shorter lags rule out L-STF and tones.
 */
synchronizer::preamble_sums synchronizer::measure_ltf(const gr_complex* preamble,
                                                      const stf_part& stf,
                                                      double frequency,
                                                      kernels::sample_scaling& scaling)
{
    const int ltf_first = steady_ltf * d_size / 4 - stf.first;
    load(preamble + stf.first, scaling, frequency, ltf_first + 2 * d_size);
    const gr_complex* ltf = &d_loaded[ltf_first];
    const auto correlation = [&](int lag) {
        const int count = 2 * d_size - lag;
        return std::abs(inner_product(ltf + lag, ltf, count)) * d_size / count;
    };
    const int n_stf = static_cast<int>(stf.taper.size());
    preamble_sums sums;
    sums.ltf_repeat = inner_product(ltf + d_size, ltf, d_size);
    sums.stf_repeat = inner_product(&d_loaded[d_size], d_loaded.data(), n_stf - d_size);
    sums.energy = energy_of(ltf, 2 * d_size) / 2;
    sums.stf_energy = energy_of(d_loaded.data(), n_stf) * 2 * d_size / n_stf;
    sums.period_match = correlation(d_size / 4);
    sums.sample_match = correlation(d_size / legacy_size);
    sums.noise = (sums.energy - std::abs(sums.ltf_repeat)) / static_cast<float>(d_size);

    // Part of the mean was the transmitter's carrier and not our own DC. Left in, that
    // falls on the unused tone 0. Taken out as DC, it would smear its neighbours.
    const gr_complex overlap =
        std::conj(inner_product(d_turns.data(), stf.taper.data(), n_stf));
    const float distinct = 1 - std::norm(overlap);
    const gr_complex left = inner_product(d_loaded.data(), stf.taper.data(), n_stf);
    if (std::norm(left) >= 6 * distinct * sums.noise * 1.5F / static_cast<float>(n_stf)) {
        scaling.dc -= overlap * left / std::max(distinct, 0.02F) / scaling.gain;
    }
    return sums;
}

std::optional<packet_lock> synchronizer::lock(const sample_store& samples,
                                              const detection& found)
{
    const int antennas = samples.antennas();
    packet_lock packet;
    carrier_state& carrier = packet.carrier;
    carrier.frequency = found.frequency;
    weights shares{};
    for (int i = 0; i < antennas; ++i) {
        carrier.scaling[i].dc = gr_complex(found.antennas[i].mean);
        carrier.scaling[i].gain = gain_for(found.antennas[i].power);
        shares[i] = static_cast<float>(found.antennas[i].similarity *
                                       found.antennas[i].similarity);
    }
    const float total = std::accumulate(shares.begin(), shares.end(), 0.0F);
    double stf_similarity = 0;
    double concentration = 0; // 1 over the number of antennas that count.
    for (int i = 0; i < antennas; ++i) {
        shares[i] /= total;
        stf_similarity += shares[i] * found.antennas[i].similarity;
        concentration += shares[i] * shares[i];
    }
    const ltf_match match = match_ltf(samples, found.start, carrier, shares);
    if (match.strength < 3) {
        return std::nullopt;
    }
    packet.time_zero = found.start + match.offset;

    const int period = d_size / 4;
    std::array<stf_part, max_antennas> parts{};
    gr_complex turn;
    for (int i = 0; i < antennas; ++i) {
        const gr_complex* preamble = samples.at(packet.time_zero, i);
        parts[i] = settled_stf(preamble, carrier.scaling[i]);
        turn += shares[i] *
                measure_stf(preamble, parts[i], carrier.frequency, carrier.scaling[i]);
    }
    carrier.frequency =
        std::remainder(carrier.frequency + std::arg(turn) / period, 2 * M_PI / period);

    preamble_sums all; // For an energy of 1.
    weights noises{};
    for (int i = 0; i < antennas; ++i) {
        const preamble_sums own = measure_ltf(samples.at(packet.time_zero, i),
                                              parts[i],
                                              carrier.frequency,
                                              carrier.scaling[i]);
        const bool is_live = std::isnormal(own.energy);
        const float weight = is_live ? shares[i] / own.energy : 0;
        all.ltf_repeat += weight * own.ltf_repeat;
        all.stf_repeat += weight * own.stf_repeat;
        all.stf_energy += weight * own.stf_energy;
        all.period_match += weight * own.period_match;
        all.sample_match += weight * own.sample_match;
        noises[i] = is_live ? std::max(own.noise, 1e-6F) : 1e6F;
    }
    packet.similarity = std::abs(all.ltf_repeat);
    const double evidence = 9 * period * stf_similarity * stf_similarity +
                            d_size * packet.similarity * packet.similarity +
                            2 * match.strength;
    // L-LTF repeats as well as L-STF does, which a lone HT-STF and HT-LTF cannot match.
    if (!(evidence > least_evidence * std::sqrt(concentration) &&
          packet.similarity > 0.45 * stf_similarity)) {
        return std::nullopt;
    }
    // A chance detection far ahead may have met only a side lobe, or may take the L-STF
    // of the packet for its L-LTF. The true one will follow.
    const bool is_early =
        match.offset > d_size / 2 && stf_similarity < 0.6 * packet.similarity;
    const bool is_stf = all.period_match > std::max(0.8 * packet.similarity, 0.35);
    const bool has_no_stf = all.stf_energy < 0.1F;
    const bool is_narrow = all.sample_match > 0.87F;
    if (is_early || is_stf || has_no_stf || is_narrow) {
        return std::nullopt;
    }
    carrier.frequency += std::arg(all.ltf_repeat + all.stf_repeat) / d_size;
    const float least_noise =
        *std::min_element(noises.begin(), noises.begin() + antennas);
    for (int i = 0; i < antennas; ++i) {
        const float factor = std::sqrt(least_noise / noises[i]);
        carrier.scaling[i].gain *= factor;
        carrier.scaling[i].limit *= factor;
    }
    return packet;
}

} // namespace gr::wlan
