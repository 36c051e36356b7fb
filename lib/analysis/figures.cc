// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/figures.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan {
namespace {

template <typename Convert>
std::optional<double> if_measured(const mean_value& mean, Convert convert)
{
    return mean ? std::optional(convert(mean.value())) : std::nullopt;
}

template <typename Convert>
std::vector<double> measured_values(const mean_trace& trace, Convert convert)
{
    std::vector<double> values;
    for (const mean_value& mean : trace) {
        if (mean) {
            values.push_back(convert(mean.value()));
        }
    }
    return values;
}

//! Each tone's energy over the mean of the inner tones, at the worst input.
void set_flatness(const packet_sums& sums,
                  const std::optional<flatness_limits>& limits,
                  transmitter_figures& figures)
{
    const auto is_inner = [&](int tone) { return !limits || limits->is_inner(tone); };
    const std::vector<int>& tones = figures.tones;
    // A resource unit at the edge has no inner tones, and is compared with its own mean.
    const bool has_inner = std::any_of(tones.begin(), tones.end(), is_inner);
    std::vector<double> lower;
    lower.reserve(tones.size());
    for (const int tone : tones) {
        lower.push_back(is_inner(tone) ? -flatness_limits::below_inner
                                       : -flatness_limits::below_outer);
    }
    std::vector<std::pair<std::vector<double>, mean_value>> inputs;
    double strongest = 0;
    for (const mean_trace& energies : sums.traces.tone_energy) {
        auto& [trace, reference] = inputs.emplace_back();
        trace = measured_values(energies, [](double x) { return x; });
        for (std::size_t i = 0; i < tones.size(); ++i) {
            reference.add(trace[i], is_inner(tones[i]) || !has_inner ? 1 : 0);
        }
        strongest = std::max(strongest, reference.value());
    }
    double least_margin = INFINITY;
    for (auto& [trace, reference] : inputs) {
        double margin = INFINITY;
        for (std::size_t i = 0; i < tones.size(); ++i) {
            trace[i] = in_decibels(trace[i]) - in_decibels(reference.value());
            margin = std::min(
                { margin, flatness_limits::above - trace[i], trace[i] - lower[i] });
        }
        if (reference.value() >= idle_share * strongest && margin < least_margin) {
            least_margin = margin;
            figures.flatness = std::move(trace);
        }
    }
    if (limits) {
        figures.flatness_upper.assign(lower.size(), flatness_limits::above);
        figures.flatness_lower = std::move(lower);
    }
}

//! The spectrum in dBr and its mask, at the input with the least margin.
void set_spectrum(const trace_sums& sums,
                  const test_conditions& conditions,
                  transmitter_figures& figures)
{
    const std::optional<spectral_mask>& mask = conditions.limits.mask;
    double least_margin = INFINITY;
    for (const mean_trace& density : sums.spectrum) {
        const auto size = static_cast<double>(density.size());
        std::vector<double> levels = measured_values(density, in_decibels);
        std::vector<double> frequencies;
        std::vector<double> allowed;
        double peak = -INFINITY;
        for (std::size_t bin = 0; bin < levels.size(); ++bin) {
            const double at = frequencies.emplace_back(
                (static_cast<double>(bin) / size - 0.5) * conditions.sample_rate -
                conditions.offset);
            allowed.push_back(mask ? mask->at(at) : 0);
            // Leakage at the carrier would raise the reference, and the mask with it.
            const bool is_carrier =
                mask && std::abs(at - figures.cfo.value_or(0)) < 2 * mask->resolution;
            peak = allowed[bin] == 0 && !is_carrier ? std::max(peak, levels[bin]) : peak;
        }
        double margin = 1e3;
        for (std::size_t bin = 0; bin < levels.size(); ++bin) {
            levels[bin] -= peak;
            margin =
                allowed[bin] < 0 ? std::min(margin, allowed[bin] - levels[bin]) : margin;
        }
        if (std::isfinite(peak) && margin < least_margin) {
            least_margin = margin;
            figures.spectrum = std::move(levels);
            figures.frequencies = std::move(frequencies);
            figures.mask = mask ? std::move(allowed) : std::vector<double>();
        }
    }
}

} // namespace

void set_figures(const figure_sums& sums, transmitter_figures& figures)
{
    figures.n_packets = sums.n_packets;
    figures.n_bad_fcs = sums.n_bad_fcs;
    figures.n_symbols = sums.n_symbols;
    figures.evm = if_measured(sums.evm, level_of_root);
    figures.evm_streams = measured_values(sums.evm_streams, level_of_root);
    figures.peak_evm = if_measured(sums.peak_evm, level_of_root);
    figures.ramp_us.reset();
    if (sums.ramp_up && sums.ramp_down) {
        figures.ramp_us = 1e6 * std::max(sums.ramp_up.value(), sums.ramp_down.value());
    }
    figures.cfo = if_measured(sums.cfo, [](double hertz) { return hertz; });
    figures.clock_ppm = if_measured(sums.clock, [](double error) { return 1e6 * error; });
    figures.papr = sums.papr > 0 ? std::optional(in_decibels(sums.papr)) : std::nullopt;

    mean_value power;
    figures.leakage.reset();
    for (std::size_t input = 0; input < sums.power.size(); ++input) {
        power += sums.power[input];
        if (sums.power[input] && input < sums.leakage.size()) {
            figures.leakage =
                std::max(figures.leakage, if_measured(sums.leakage[input], in_decibels));
        }
    }
    figures.power = if_measured(power, in_decibels);

    double worst = -1;
    for (const weighted_mean<gr_complexd>& image : sums.images) {
        if (image && std::abs(image.value()) > worst) {
            worst = std::abs(image.value());
            // With r = v / u, (1 + r) / (1 - r) is the gain times exp(-j skew).
            const gr_complexd balance = (1.0 + image.value()) / (1.0 - image.value());
            figures.iq_gain = in_decibels(std::norm(balance));
            figures.iq_skew = -std::arg(balance) * 180 / M_PI;
        }
    }
}

transmitter_figures figures_of(const packet_sums& sums, const test_conditions& conditions)
{
    transmitter_figures figures;
    set_figures(sums.figures, figures);
    const trace_sums& traces = sums.traces;
    figures.evm_symbols = measured_values(traces.evm_symbols, in_decibels);
    figures.evm_tones = measured_values(traces.evm_tones, in_decibels);
    const int size = static_cast<int>(traces.evm_tones.size());
    for (int i = 0; i < size; ++i) {
        if (traces.evm_tones[i]) {
            figures.tones.push_back(i - size / 2);
        }
    }
    set_flatness(sums, conditions.limits.flatness, figures);
    set_spectrum(traces, conditions, figures);
    figures.ccdf.resize(traces.histogram.size());
    std::int64_t above = 0;
    for (std::size_t bin = traces.histogram.size(); bin-- > 0;) {
        above += traces.histogram[bin];
        figures.ccdf[bin] =
            static_cast<double>(above) / static_cast<double>(traces.n_counted);
    }
    figures.constellation = traces.constellation;
    return figures;
}

} // namespace gr::wlan
