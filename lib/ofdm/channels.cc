// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/channels.h"

#include "coding/checks.h"
#include "kernels/noise.h"
#include "ofdm/bit_order.h"

#include <gnuradio/wlan/ofdm/ppdu_modulator.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::wlan {
namespace {

using tap_vector = std::vector<std::complex<float>>;

//! The RMS spread, in taps, of \p count taps whose power falls by \p decay from each.
double spread_of(double decay, int count)
{
    double moments[3] = {};
    double power = 1;
    for (int delay = 0; delay < count; ++delay, power *= decay) {
        moments[0] += power;
        moments[1] += power * delay;
        moments[2] += power * delay * delay;
    }
    const double mean = moments[1] / moments[0];
    return std::sqrt(moments[2] / moments[0] - mean * mean);
}

//! The amplitudes of an exponential profile that has just this spread when cut off.
tap_vector exponential_profile(double spread, int count)
{
    double decay = 0;
    for (int bit = 1; bit <= 40; ++bit) {
        const double trial = decay + std::ldexp(1.0, -bit);
        decay = spread_of(trial, count) <= spread ? trial : decay;
    }
    tap_vector amplitudes;
    for (int delay = 0; delay < count && std::pow(decay, delay) > 1e-6; ++delay) {
        amplitudes.emplace_back(std::pow(decay, delay / 2.0));
    }
    return amplitudes;
}

tap_vector with_unit_energy(tap_vector taps)
{
    double energy = 0;
    for (const std::complex<double> tap : taps) {
        energy += std::norm(tap);
    }
    if (!(energy > 0 && std::isfinite(energy))) {
        refuse(
            "the taps have an energy of ", energy, ", but must be finite and not all 0");
    }
    for (std::complex<float>& tap : taps) {
        tap = std::complex<double>(tap) / std::sqrt(energy);
    }
    return taps;
}

tap_vector profile_of(const waveform_link& link)
{
    const int guard_ns = link.mode.short_gi ? 400 : 800;
    const int most_taps = guard_ns * link.mode.bandwidth / 1000 + 1;
    if (!(link.delay_spread >= 0 && link.delay_spread <= guard_ns / 4.0)) {
        refuse("delay_spread is ",
               link.delay_spread,
               " ns, but must be 0 to ",
               guard_ns / 4,
               ", a quarter of the guard interval");
    }
    if (link.taps.empty()) {
        return exponential_profile(link.delay_spread * link.mode.bandwidth / 1000,
                                   most_taps);
    }
    if (link.delay_spread > 0) {
        refuse("both taps and delay_spread are given, but a channel has only one");
    }
    if (link.taps.size() > static_cast<std::size_t>(most_taps)) {
        refuse("there are ",
               link.taps.size(),
               " taps, but only ",
               most_taps,
               " fit in the guard interval");
    }
    return link.taps;
}

} // namespace

void add_complex_noise(std::uint64_t key, double power, span<std::complex<float>> samples)
{
    kernels::add_noise(key,
                       std::sqrt(power / 2),
                       reinterpret_cast<float*>(samples.data()),
                       2 * samples.size());
}

bpsk_channel::bpsk_channel(double noise_power) : d_sigma(std::sqrt(8 / noise_power))
{
    const auto mean = static_cast<float>(4 / noise_power);
    for (std::size_t octet = 0; octet < d_means.size(); ++octet) {
        for (int bit = 0; bit < 8; ++bit) {
            d_means[octet][bit] = (octet >> bit & 1) != 0 ? mean : -mean;
        }
    }
}

void bpsk_channel::pass(const std::uint8_t* octets,
                        std::uint64_t key,
                        span<float> soft) const
{
    const std::size_t whole = soft.size() / 8;
    for (std::size_t i = 0; i < whole; ++i) {
        std::memcpy(&soft[8 * i], d_means[octets[i]].data(), 8 * sizeof(float));
    }
    for (std::size_t i = 8 * whole; i < soft.size(); ++i) {
        soft[i] = d_means[octets[whole]][i % 8];
    }
    kernels::add_noise(key, d_sigma, soft.data(), soft.size());
}

constellation_channel::constellation_channel(const phy_mode& mode, double noise_power)
    : d_mode(mode), d_noise_power(noise_power), d_binary(noise_power * mode.n_bpsc())
{
}

span<const float> constellation_channel::pass(bit_view coded, std::uint64_t key)
{
    d_soft.resize(coded.size);
    // With one bit on each axis all bits fare alike, and their order does not matter.
    if (d_mode.n_bpsc() <= 2) {
        d_binary.pass(coded.data, key, d_soft);
        return d_soft;
    }
    auto points = ppdu_modulator::points(coded, d_mode);
    add_complex_noise(key, d_noise_power, points);
    const std::size_t n_sym = coded.size / d_mode.n_cbps();
    for (int stream = 0; stream < d_mode.n_ss(); ++stream) {
        demap(reinterpret_cast<float*>(&points[stream * n_sym * d_mode.n_sd()]),
              n_sym,
              stream);
    }
    return d_soft;
}

/*!
 * Where the levels are the odd numbers, the first bit of y has the ratio
 * 4 sign(y) (|y| + max(|y| - 2, 0) + max(|y| - 4, 0) ...) / N0, with a term for each
 * positive level. Folding the axis in two makes the next bit the first.
 */
void constellation_channel::demap(float* axes, std::size_t n_sym, int stream)
{
    const int axis_bits = d_mode.n_bpsc() / 2;
    const std::size_t in_symbol = 2 * d_mode.n_sd();
    const std::size_t count = n_sym * in_symbol;
    const float rms = std::sqrt(2.0F * static_cast<float>((1 << 2 * axis_bits) - 1) / 3);
    const float gain = 4 / (d_noise_power * rms * rms);
    const std::uint16_t* order = bit_order(d_mode, stream).data();
    d_plane.resize(count);
    float* plane = d_plane.data();
    std::transform(axes, axes + count, axes, [rms](float y) { return y * rms; });

    for (int bit = 0; bit < axis_bits; ++bit) {
        const int levels = 1 << (axis_bits - bit - 1);
        std::transform(axes, axes + count, plane, [gain](float y) { return gain * y; });
        for (int level = 1; level < levels; ++level) {
            const auto edge = static_cast<float>(2 * level);
            for (std::size_t i = 0; i < count; ++i) {
                // This is y less y clamped to the edge, in a form that vectorises.
                const float y = axes[i];
                plane[i] += gain * (y + (std::abs(y - edge) - std::abs(y + edge)) / 2);
            }
        }
        for (std::size_t symbol = 0; symbol < n_sym; ++symbol) {
            float* soft = &d_soft[symbol * d_mode.n_cbps()];
#pragma GCC unroll 8
            for (std::size_t i = 0; i < in_symbol; ++i) {
                soft[order[i * axis_bits + bit]] = plane[symbol * in_symbol + i];
            }
        }
        const auto middle = static_cast<float>(levels);
        std::transform(
            axes, axes + count, axes, [middle](float y) { return middle - std::abs(y); });
    }
}

multipath_channel::multipath_channel(const waveform_link& link)
    : d_antennas(link.mode.n_sts()),
      d_fading(link.delay_spread > 0),
      d_profile(with_unit_energy(profile_of(link)))
{
}

span<const std::complex<float>> multipath_channel::draw(std::uint64_t key)
{
    d_taps.assign(d_antennas * d_profile.size(), 0);
    add_complex_noise(key, 1, d_taps);
    for (std::size_t first = 0; first < d_taps.size(); first += d_profile.size()) {
        const std::complex<float> carrier = std::polar(1.0F, std::arg(d_taps[first]));
        for (std::size_t delay = 0; delay < d_profile.size(); ++delay) {
            std::complex<float>& tap = d_taps[first + delay];
            tap = d_profile[delay] * (d_fading ? tap : carrier);
        }
    }
    return d_taps;
}

void multipath_channel::pass(span<const std::complex<float>> sent,
                             std::complex<float>* received) const
{
    const std::size_t size = sent.size() / d_antennas;
    for (std::size_t tap = 0; tap < d_taps.size(); ++tap) {
        const auto* in =
            reinterpret_cast<const float*>(&sent[tap / d_profile.size() * size]);
        auto* out = reinterpret_cast<float*>(received + tap % d_profile.size());
        // Spelled out, since the product of std::complex looks for NaN and stays scalar.
        const float re = d_taps[tap].real();
        const float im = d_taps[tap].imag();
        for (std::size_t i = 0; i < 2 * size; i += 2) {
            const float x = in[i];
            const float y = in[i + 1];
            out[i] += re * x - im * y;
            out[i + 1] += re * y + im * x;
        }
    }
}

} // namespace gr::wlan
