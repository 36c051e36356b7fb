// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_despreader.h"

#include "ofdm/dft.h"
#include "ofdm/phasors.h"

namespace gr::wlan::dmg {
namespace {

constexpr int reference_margin = 8; //!< Chips, for weak paths and the tails of a pulse.
constexpr double reference_step =
    0.04; //!< The drift in samples that needs new references.
constexpr double neighbours_error =
    1e-3; //!< What other symbols add to a delay's variance.

} // namespace

despreader::despreader(const locked_signal& signal,
                       const channel_estimate& channel,
                       bool tracking)
    : d_signal(signal),
      d_tracking(tracking),
      d_noise(channel.noise),
      d_first(channel.first - reference_margin * signal.oversample()),
      d_size(channel.last - d_first +
             (spreading_chips + reference_margin) * signal.oversample()),
      d_pulse(channel.response()),
      d_window(signal.size()),
      d_clock(clock_tracker(signal.lock()))
{
    chips sequence;
    append_pattern(golay_32(), "A", sequence);
    const int size = signal.size();
    kernels::multiply_scaled(d_pulse.data(),
                             impulse_spectrum(sequence, size).data(),
                             1.0F / static_cast<float>(size),
                             d_pulse.data(),
                             size);
    make_references(0);
}

//! A symbol that is \p delay samples late, and its derivative by time in chips.
void despreader::make_references(double delay)
{
    const int size = d_signal.size();
    const tone_row ramp = advancing_ramp(size, d_first - delay);
    tone_row symbol(size), slope(size);
    for (int k = -size / 2; k < size / 2; ++k) {
        const int bin = k & (size - 1);
        symbol[bin] = times(d_pulse[bin], ramp[k + size / 2]);
        slope[bin] =
            times(symbol[bin], { 0, static_cast<float>(2 * M_PI * k / block_chips) });
    }
    dft::inverse(size)(symbol.data(), d_reference.resize(size));
    dft::inverse(size)(slope.data(), d_slope.resize(size));
    d_reference_delay = delay;
}

std::int64_t despreader::next_chip() const
{
    return control_preamble_chips + spreading_chips * std::int64_t(d_points.size());
}

std::int64_t despreader::slip() const
{
    return std::llround(d_clock.value() * d_signal.oversample());
}

std::int64_t despreader::needed() const
{
    return d_signal.sample_of(next_chip()) + slip() + d_first + d_signal.size();
}

// Correlating with the reference gives each symbol. Correlating with the reference's
// derivative gives the timing error, which goes to the clock tracker once for each group.
void despreader::read_group()
{
    const int oversample = d_signal.oversample();
    const std::int64_t first = needed() - d_signal.size();
    const auto slipped = static_cast<double>(slip());
    d_clock.advance_to(static_cast<double>(next_chip()) / block_chips);
    const double delay = d_clock.value() * oversample - slipped;
    if (std::abs(delay - d_reference_delay) > reference_step) {
        make_references(delay);
    }
    d_signal.load(first, d_window.data());

    const float energy = energy_of(d_reference.data(), d_size) + 1e-12F;
    const float slope_energy = energy_of(d_slope.data(), d_size) + 1e-12F;
    const gr_complex turn = d_signal.turn_at(first);
    float power = 0;
    float lead = 0;
    for (int i = 0; i < group_symbols; ++i) {
        const gr_complex* samples = &d_window[i * spreading_chips * oversample];
        const gr_complex symbol =
            inner_product(samples, d_reference.data(), d_size) / energy;
        lead += times_conj(inner_product(samples, d_slope.data(), d_size), symbol).real();
        power += std::norm(symbol) / group_symbols;
        d_points.push_back(d_points.empty() ? -1 : times_conj(symbol * turn, d_last));
        d_last = symbol * turn;
    }
    d_level = std::clamp(power - d_noise / energy, -1.0F, 2.0F);
    if (d_tracking) {
        const double scale = group_symbols * slope_energy;
        d_clock.correct((d_reference_delay - delay) / oversample - lead / scale,
                        d_noise / scale + neighbours_error);
    }
}

std::vector<float> despreader::soft() const
{
    std::vector<float> values(d_points.size());
    std::transform(d_points.begin(),
                   d_points.end(),
                   values.begin(),
                   [](gr_complex point) { return point.real(); });
    return values;
}

} // namespace gr::wlan::dmg
