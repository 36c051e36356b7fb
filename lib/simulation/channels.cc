// SPDX-License-Identifier: GPL-3.0-or-later

#include "simulation/channels.h"

#include "base/checks.h"
#include "formats/packet_plan.h"
#include "kernels/channel.h"
#include "kernels/noise.h"

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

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
    const int guard_ns = plan_of(link.length, link.mode)->data_field().guard_ns;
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
    : d_mode(mode),
      d_order(layout_of(mode).order),
      d_noise_power(noise_power),
      d_binary(noise_power * mode.n_bpsc())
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
    const bool in_order = d_order->in_order;
    d_parsed.resize(in_order ? 0 : coded.size);
    kernels::max_log_ratios(reinterpret_cast<const float*>(points.data()),
                            d_mode.n_bpsc() / 2,
                            d_noise_power,
                            in_order ? d_soft.data() : d_parsed.data(),
                            2 * points.size());
    if (!in_order) {
        restore_order();
    }
    return d_soft;
}

void constellation_channel::restore_order()
{
    const float* ratio = d_parsed.data();
    const std::size_t n_cbps = d_order->n_cbps;
    for (const std::vector<std::uint32_t>& order : d_order->streams) {
        for (std::size_t first = 0; first < d_soft.size(); first += n_cbps) {
            float* symbol = &d_soft[first];
#pragma GCC unroll 8
            for (const std::uint32_t place : order) {
                symbol[place] = *ratio++;
            }
        }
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
                             std::complex<float>* received)
{
    const std::size_t size = sent.size() / d_antennas;
    const std::size_t echo = d_profile.size() - 1;
    d_padded.resize(size + 2 * echo);
    for (std::size_t antenna = 0; antenna < d_antennas; ++antenna) {
        std::copy_n(&sent[antenna * size], size, &d_padded[echo]);
        std::fill_n(d_padded.end() - echo, echo, 0);
        kernels::add_convolution(&d_padded[echo],
                                 &d_taps[antenna * (echo + 1)],
                                 echo + 1,
                                 received,
                                 size + echo);
    }
}

} // namespace gr::wlan
