// SPDX-License-Identifier: GPL-3.0-or-later

#include "simulation/packet_channel.h"

#include "base/checks.h"
#include "formats/packet_plan.h"
#include "formats/single_carrier_format.h"
#include "kernels/channel.h"
#include "simulation/channels.h"

#include <gnuradio/wlan/formats/received_packet.h>

#include <algorithm>
#include <array>
#include <cmath>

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
    const auto* rules = single_carrier_rules(link.length, link.mode);
    const double guard_ns =
        link.clock_divider *
        (rules != nullptr ? rules->echo_ns(link.mode)
                          : plan_of(link.length, link.mode)->data_field().guard_ns);
    const double samples_per_us = link.sample_rate() / 1e6;
    const int most_taps = static_cast<int>(guard_ns * samples_per_us / 1000 + 1e-6) + 1;
    if (!(link.delay_spread >= 0 && link.delay_spread <= guard_ns / 4.0)) {
        refuse("delay_spread is ",
               link.delay_spread,
               " ns, but must be 0 to ",
               guard_ns / 4,
               ", a quarter of the guard interval");
    }
    if (link.taps.empty()) {
        return exponential_profile(link.delay_spread * samples_per_us / 1000, most_taps);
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

//! Taps a sample apart: Rayleigh ones, or fixed ones with a random carrier phase.
class multipath_channel : public packet_channel
{
public:
    explicit multipath_channel(const waveform_link& link)
        : d_n_tx(link.mode.n_sts()),
          d_n_rx(link.antennas),
          d_fading(link.delay_spread > 0),
          d_profile(with_unit_energy(profile_of(link)))
    {
    }

    span<const gr_complex> draw(std::uint64_t key) override
    {
        const std::size_t n_taps = d_profile.size();
        d_taps.assign(d_n_rx * d_n_tx * n_taps, 0);
        add_complex_noise(key, 1, d_taps);
        std::array<gr_complex, max_antennas> carriers;
        for (std::size_t tx = 0; tx < d_n_tx; ++tx) {
            carriers[tx] = std::polar(1.0F, std::arg(d_taps[tx * n_taps]));
        }
        for (std::size_t pair = 0; pair < d_n_rx * d_n_tx; ++pair) {
            // The columns of a DFT matrix, which keep the transmit antennas apart.
            const std::size_t tx = pair % d_n_tx;
            const std::size_t rx = pair / d_n_tx;
            const float angle = 2 * M_PI * rx * tx / std::max(d_n_rx, d_n_tx);
            const gr_complex carrier = carriers[tx] * std::polar(1.0F, angle);
            for (std::size_t delay = 0; delay < n_taps; ++delay) {
                gr_complex& tap = d_taps[pair * n_taps + delay];
                tap = d_profile[delay] * (d_fading ? tap : carrier);
            }
        }
        return d_taps;
    }

    void
    pass(span<const gr_complex> sent, gr_complex* received, std::size_t stride) override
    {
        const std::size_t size = sent.size() / d_n_tx;
        const std::size_t echo = d_profile.size() - 1;
        d_padded.resize(size + 2 * echo);
        for (std::size_t tx = 0; tx < d_n_tx; ++tx) {
            std::copy_n(&sent[tx * size], size, &d_padded[echo]);
            std::fill_n(d_padded.end() - echo, echo, 0);
            for (std::size_t rx = 0; rx < d_n_rx; ++rx) {
                kernels::add_convolution(&d_padded[echo],
                                         &d_taps[(rx * d_n_tx + tx) * (echo + 1)],
                                         echo + 1,
                                         received + rx * stride,
                                         size + echo);
            }
        }
    }

private:
    std::size_t d_n_tx;
    std::size_t d_n_rx;
    bool d_fading;
    tap_vector d_profile; //!< The fixed taps, or the RMS amplitudes of the fading ones.
    tap_vector d_taps;
    tap_vector d_padded;
};

fading_channel standard_channel_of(const waveform_link& link)
{
    if (link.delay_spread != 0 || !link.taps.empty()) {
        refuse("both channel and ",
               link.taps.empty() ? "delay_spread" : "taps",
               " are given, but a link has only one");
    }
    fading_options options = *link.channel;
    options.sample_rate = link.sample_rate();
    options.n_tx = link.mode.n_sts();
    options.n_rx = link.antennas;
    fading_channel channel(options); // Bad options are refused for either receiver.
    if (!link.ideal) {
        return channel;
    }
    options.speed = 0;
    options.mains = 0;
    return fading_channel(options);
}

class standard_channel : public packet_channel
{
public:
    explicit standard_channel(const waveform_link& link)
        : d_channel(standard_channel_of(link))
    {
    }

    span<const gr_complex> draw(std::uint64_t key) override
    {
        d_channel.reset(key);
        d_taps = d_channel.impulse_response();
        return d_taps;
    }

    void
    pass(span<const gr_complex> sent, gr_complex* received, std::size_t stride) override
    {
        std::vector<const gr_complex*> inputs(d_channel.options().n_tx);
        std::vector<gr_complex*> outputs(d_channel.options().n_rx);
        const std::size_t size = sent.size() / inputs.size();
        for (std::size_t tx = 0; tx < inputs.size(); ++tx) {
            inputs[tx] = &sent[tx * size];
        }
        for (std::size_t rx = 0; rx < outputs.size(); ++rx) {
            outputs[rx] = received + rx * stride;
        }
        d_channel.apply(inputs, outputs, size);

        const tap_vector silence(d_taps.size() / (inputs.size() * outputs.size()));
        std::fill(inputs.begin(), inputs.end(), silence.data());
        for (gr_complex*& output : outputs) {
            output += size;
        }
        d_channel.apply(inputs, outputs, silence.size());
    }

private:
    fading_channel d_channel;
    tap_vector d_taps;
};

} // namespace

std::unique_ptr<packet_channel> channel_of(const waveform_link& link)
{
    if (link.channel) {
        return std::make_unique<standard_channel>(link);
    }
    return std::make_unique<multipath_channel>(link);
}

} // namespace gr::wlan
