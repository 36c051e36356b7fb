// SPDX-License-Identifier: GPL-3.0-or-later

#include "simulation/path_fader.h"

#include <gnuradio/wlan/formats/received_packet.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! The lamps' tones, in multiples of the mains frequency and in dB.
constexpr double lamp_harmonics[] = { 2, 6, 10 };
constexpr double lamp_levels[] = { 0, -15, -20 };

double uniform_share(kernels::splitmix64& random)
{
    return (static_cast<double>(random() >> 12) + 0.5) * 0x1p-52;
}

std::complex<double> random_phasor(kernels::splitmix64& random)
{
    return std::polar(1.0, 2 * M_PI * uniform_share(random));
}

const std::array<std::complex<double>, 1024>& unit_circle()
{
    static const auto circle = [] {
        std::array<std::complex<double>, 1024> points;
        for (std::size_t i = 0; i < points.size(); ++i) {
            points[i] = std::polar(1.0, 2 * M_PI * i / points.size());
        }
        return points;
    }();
    return circle;
}

double largest_shift(const fading_model& model, double mains)
{
    double largest = lamp_harmonics[0] * mains;
    for (const doppler_spectrum& spectrum : model.spectra) {
        for (const double share : { 0.0, 1 - 1e-9 }) {
            largest = std::max(largest, std::abs(spectrum(share)));
        }
    }
    return largest;
}

//! Multiplies \p count values, \p stride apart, by the lower triangular \p root, if any.
void correlate(const complex_matrix& root,
               std::complex<double>* values,
               std::size_t count,
               std::size_t stride)
{
    for (std::size_t row = root.empty() ? 0 : count; row-- > 0;) {
        std::complex<double> sum;
        for (std::size_t k = 0; k <= row; ++k) {
            sum += root[row * count + k] * values[k * stride];
        }
        values[row * stride] = sum;
    }
}

} // namespace

std::complex<double> path_fader::sinusoids::step()
{
    constexpr std::size_t lanes = 4; // Separate sums let the compiler use vectors.
    double reals[lanes] = {};
    double imags[lanes] = {};
    for (std::size_t first = 0; first < slices; first += lanes) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            reals[lane] += real[first + lane];
            imags[lane] += imag[first + lane];
        }
    }
    for (std::size_t i = 0; i < slices; ++i) {
        const double turned = real[i] * turn_real[i] - imag[i] * turn_imag[i];
        imag[i] = real[i] * turn_imag[i] + imag[i] * turn_real[i];
        real[i] = turned;
    }
    std::complex<double> sum;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        sum += std::complex(reals[lane], imags[lane]);
    }
    return sum / std::sqrt(double{ slices });
}

path_fader::path_fader(const fading_options& options)
    : d_options(options), d_model(fading_model_of(options))
{
    const double shift = largest_shift(d_model, options.mains);
    d_moves = shift > 0;
    d_step_size = 1 << 16;
    while (d_step_size > 1 && 128 * shift * d_step_size > options.sample_rate) {
        d_step_size /= 2;
    }
    const double angle_per_hertz = 2 * M_PI * d_step_size / options.sample_rate;
    for (const doppler_spectrum& spectrum : d_model.spectra) {
        for (std::size_t i = 0; i < slices * places; ++i) {
            const double hertz = spectrum((i + 0.5) / (slices * places));
            d_turns.push_back(std::polar(1.0, angle_per_hertz * hertz));
        }
    }
    d_scattered.resize(paths().size() * options.n_rx * options.n_tx);
    d_direct.resize(d_scattered.size());
}

void path_fader::draw(kernels::splitmix64& random)
{
    d_steps = 0;
    const auto& circle = unit_circle();
    const std::size_t pairs = d_scattered.size() / paths().size();
    for (std::size_t i = 0; i < d_scattered.size(); ++i) {
        const fading_path& path = paths()[i / pairs];
        const std::complex<double>* turns = &d_turns[path.spectrum * slices * places];
        sinusoids& sum = d_scattered[i];
        std::uint64_t bits = 0;
        for (std::size_t slice = 0; slice < slices; ++slice) {
            bits = slice % 4 == 0 ? random() : bits >> 16;
            const std::complex<double> turn = turns[slice * places + bits % places];
            const std::complex<double> start = circle[bits / places % circle.size()];
            sum.real[slice] = start.real();
            sum.imag[slice] = start.imag();
            sum.turn_real[slice] = turn.real();
            sum.turn_imag[slice] = turn.imag();
        }
        if (path.direct_power > 0) {
            d_direct[i] = path.direct_phases.empty() ? random_phasor(random)
                                                     : path.direct_phases[i % pairs];
        }
    }
    // The lamps have their own generator, so that they do not change the other draws.
    kernels::splitmix64 lamp_dice(random());
    if (d_options.mains > 0) {
        draw_lamps(lamp_dice);
    }
}

//! The lamps' tones add X^2 times the channel's power, where X is Gaussian.
void path_fader::draw_lamps(kernels::splitmix64& random)
{
    const double radius = std::sqrt(-2 * std::log(uniform_share(random)));
    const double x = 0.0203 + 0.0107 * radius * random_phasor(random).real();
    double lit_power = 0;
    for (const fading_path& path : paths()) {
        lit_power += path.flickers ? path.power() : 0;
    }
    double tone_power = 0;
    for (const double level : lamp_levels) {
        tone_power += power_ratio(level);
    }
    for (std::size_t i = 0; i < d_lamp_tones.size(); ++i) {
        const double share = power_ratio(lamp_levels[i]) / (tone_power * lit_power);
        d_lamp_tones[i] = x * std::sqrt(share) * random_phasor(random);
    }
}

std::complex<double> path_fader::lamp_factor(double time) const
{
    std::complex<double> factor = 1;
    for (std::size_t i = 0; i < d_lamp_tones.size(); ++i) {
        const double hertz = lamp_harmonics[i] * d_options.mains;
        factor += d_lamp_tones[i] * std::polar(1.0, 2 * M_PI * hertz * time);
    }
    return factor;
}

void path_fader::step(std::vector<std::complex<float>>& gains)
{
    const double time =
        static_cast<double>(d_steps++) * d_step_size / d_options.sample_rate;
    const std::size_t n_rx = d_options.n_rx;
    const std::size_t n_tx = d_options.n_tx;
    const std::size_t pairs = n_rx * n_tx;
    gains.resize(d_scattered.size());
    std::array<std::complex<double>, std::size_t{ max_antennas } * max_antennas> matrix;
    for (std::size_t index = 0; index < paths().size(); ++index) {
        const fading_path& path = paths()[index];
        const double amplitude = std::sqrt(path.scattered_power);
        for (std::size_t pair = 0; pair < pairs; ++pair) {
            matrix[pair] =
                amplitude > 0 ? amplitude * d_scattered[index * pairs + pair].step() : 0;
        }
        for (std::size_t tx = 0; tx < n_tx; ++tx) {
            correlate(path.rx_root, &matrix[tx], n_rx, n_tx);
        }
        for (std::size_t rx = 0; rx < n_rx; ++rx) {
            correlate(path.tx_root, &matrix[rx * n_tx], n_tx, 1);
        }
        const auto direct = path.direct_power > 0
                                ? std::polar(std::sqrt(path.direct_power),
                                             2 * M_PI * path.direct_shift * time)
                                : 0;
        const auto lamps = path.flickers ? lamp_factor(time) : 1;
        for (std::size_t pair = 0; pair < pairs; ++pair) {
            gains[pair * paths().size() + index] =
                lamps * (matrix[pair] + direct * d_direct[index * pairs + pair]);
        }
    }
}

} // namespace gr::wlan
