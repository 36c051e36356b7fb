// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/sums.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace gr::wlan {
namespace {

template <typename Item>
void add_items(Item& to, const Item& more)
{
    to += more;
}

template <typename Item>
void add_items(std::vector<Item>& to, const std::vector<Item>& more)
{
    to.resize(std::max(to.size(), more.size()));
    for (std::size_t i = 0; i < more.size(); ++i) {
        add_items(to[i], more[i]);
    }
}

void add_errors(figure_sums& to, const figure_sums& more)
{
    to.evm += more.evm;
    add_items(to.evm_streams, more.evm_streams);
    for (const auto& [unit, evm] : more.evm_units) {
        to.evm_units[unit] += evm;
    }
}

void add_points(trace_sums& to, const trace_sums& more)
{
    add_items(to.evm_symbols, more.evm_symbols);
    add_items(to.evm_tones, more.evm_tones);
    add_items(to.tone_energy, more.tone_energy);
    const std::size_t room = trace_sums::most_points - to.constellation.size();
    std::copy_n(more.constellation.begin(),
                std::min(room, more.constellation.size()),
                std::back_inserter(to.constellation));
}

} // namespace

void figure_sums::operator+=(const figure_sums& other)
{
    n_packets += other.n_packets;
    n_bad_fcs += other.n_bad_fcs;
    n_symbols += other.n_symbols;
    n_samples += other.n_samples;
    add_errors(*this, other);
    peak_evm += other.peak_evm;
    ramp_up += other.ramp_up;
    ramp_down += other.ramp_down;
    add_items(images, other.images);
    add_items(power, other.power);
    add_items(leakage, other.leakage);
    cfo += other.cfo;
    clock += other.clock;
    papr = std::max(papr, other.papr);
}

bool figure_sums::is_finite() const
{
    double all = evm.sum + cfo.sum + clock.sum + clock.weight;
    for (const mean_value& input : leakage) {
        all += input.sum;
    }
    for (const weighted_mean<gr_complexd>& image : images) {
        all += std::abs(image.sum);
    }
    return std::isfinite(all);
}

void trace_sums::operator+=(const trace_sums& other)
{
    add_points(*this, other);
    add_items(spectrum, other.spectrum);
    add_items(histogram, other.histogram);
    n_counted += other.n_counted;
}

void packet_sums::add_user(const packet_sums& other)
{
    figures.n_bad_fcs = std::max(figures.n_bad_fcs, other.figures.n_bad_fcs);
    add_errors(figures, other.figures);
    add_points(traces, other.traces);
}

} // namespace gr::wlan
