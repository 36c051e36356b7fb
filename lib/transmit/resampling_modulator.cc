// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/transmit/resampling_modulator.h>

#include "base/checks.h"

#include <gnuradio/wlan/capture/resampler.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/transmit/ofdma.h>

#include <algorithm>
#include <cmath>

namespace gr::wlan {
namespace {

using packet_samples = std::vector<std::complex<float>>;

//! How a mode reaches a sample rate: what the modulator makes, and the step from there.
struct rate_change {
    rate_change(const phy_mode& mode, const waveform_options& chosen, double sample_rate)
        : options(chosen)
    {
        options.validate();
        if (sample_rate == 0) {
            return;
        }
        resampling_modulator::check_rate(mode, sample_rate);
        const double factor = sample_rate / mode.sample_rate();
        const bool is_exact = factor == 1 || factor == 2 || factor == 4;
        options.oversample = is_exact ? static_cast<int>(factor) : 2;
        step = options.oversample / factor;
    }

    std::size_t size_of(std::size_t modulated) const
    {
        return static_cast<std::size_t>(static_cast<double>(modulated - 1) / step) + 1;
    }

    /*!
     * The signal fills half of the oversampled band, so a short filter passes every tone
     * and holds their images 70 dB down. Nothing near the channel's edge is cut, which
     * would ring far beyond the guard interval.
     */
    void resample(span<const std::complex<float>> packet,
                  int antennas,
                  span<std::complex<float>> output) const
    {
        resampler filter(step, 1, { step, 16, 7 });
        const std::size_t size_in = packet.size() / antennas;
        const std::size_t size_out = size_of(size_in);
        check_size("the output", output.size(), size_out * antennas, "samples");
        for (int antenna = 0; antenna < antennas; ++antenna) {
            const auto body = filter.process(packet.subspan(antenna * size_in, size_in));
            const auto end = filter.flush();
            auto* next = std::copy(body.begin(), body.end(), &output[antenna * size_out]);
            std::copy_n(end.begin(), size_out - body.size(), next);
        }
    }

    waveform_options options;
    double step = 1;
};

} // namespace

std::size_t waveform_size(std::int64_t length,
                          const phy_mode& mode,
                          const waveform_options& options,
                          double sample_rate)
{
    const rate_change change(mode, options, sample_rate);
    return change.size_of(waveform_size(length, mode, change.options));
}

std::size_t waveform_size(const ofdma_packet& packet,
                          const waveform_options& options,
                          double sample_rate)
{
    const rate_change change(packet.mode(), options, sample_rate);
    return change.size_of(waveform_size(packet, change.options));
}

resampling_modulator::resampling_modulator(const waveform_options& options,
                                           double sample_rate)
    : d_options(options)
{
    options.validate();
    set_sample_rate(sample_rate);
    d_modulators[options.oversample / 2].emplace(options);
}

void resampling_modulator::check_rate(const phy_mode& mode, double sample_rate)
{
    const double least = mode.sample_rate();
    if (sample_rate != 0 && !(sample_rate >= least && sample_rate <= 64 * least)) {
        refuse("sample_rate is ",
               sample_rate / 1e6,
               " MS/s, but this mode needs ",
               least / 1e6,
               " to ",
               64 * least / 1e6,
               least == 20e6 && sample_rate >= 5e6 && sample_rate < least
                   ? "; for 802.11p, give 2 or 4 times the radio's rate"
                   : "");
    }
}

void resampling_modulator::set_sample_rate(double sample_rate)
{
    if (!(sample_rate >= 0 && std::isfinite(sample_rate))) {
        refuse(
            "sample_rate is ", sample_rate, ", but must be 0 or a positive number of Hz");
    }
    d_sample_rate = sample_rate;
}

template <typename Size, typename Modulate>
void resampling_modulator::run(const phy_mode& mode,
                               Size size_of,
                               Modulate modulate,
                               span<std::complex<float>> samples)
{
    const rate_change change(mode, d_options, d_sample_rate);
    auto& modulator = d_modulators[change.options.oversample / 2];
    if (!modulator) {
        modulator.emplace(change.options);
    }
    if (change.step == 1) {
        modulate(*modulator, samples);
        return;
    }
    d_packet.resize(size_of(change.options) * mode.n_sts());
    modulate(*modulator, span<std::complex<float>>(d_packet));
    change.resample(d_packet, mode.n_sts(), samples);
}

void resampling_modulator::modulate(bit_view coded,
                                    std::int64_t length,
                                    const phy_mode& mode,
                                    span<std::complex<float>> samples)
{
    run(
        mode,
        [&](const auto& options) { return waveform_size(length, mode, options); },
        [&](auto& modulator, auto out) { modulator.modulate(coded, length, mode, out); },
        samples);
}

void resampling_modulator::modulate(const ofdma_packet& packet,
                                    span<std::complex<float>> samples)
{
    run(
        packet.mode(),
        [&](const auto& options) { return waveform_size(packet, options); },
        [&](auto& modulator, auto out) { modulator.modulate(packet, out); },
        samples);
}

packet_samples transmit(span<const std::uint8_t> psdu,
                        const phy_mode& mode,
                        int seed,
                        const waveform_options& options,
                        double sample_rate)
{
    packet_samples samples(waveform_size(psdu.size(), mode, options, sample_rate) *
                           mode.n_sts());
    resampling_modulator(options, sample_rate)
        .modulate(data_encoder().encode(psdu, mode, seed), psdu.size(), mode, samples);
    return samples;
}

packet_samples
transmit(const ofdma_packet& packet, const waveform_options& options, double sample_rate)
{
    packet_samples samples(waveform_size(packet, options, sample_rate) *
                           packet.mode().n_sts());
    resampling_modulator(options, sample_rate).modulate(packet, samples);
    return samples;
}

} // namespace gr::wlan
