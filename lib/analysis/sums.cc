// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/sums.h"

#include <algorithm>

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

} // namespace

void figure_sums::operator+=(const figure_sums& other)
{
    n_packets += other.n_packets;
    n_bad_fcs += other.n_bad_fcs;
    n_symbols += other.n_symbols;
    n_samples += other.n_samples;
    evm += other.evm;
    add_items(evm_streams, other.evm_streams);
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

void trace_sums::operator+=(const trace_sums& other)
{
    add_items(evm_symbols, other.evm_symbols);
    add_items(evm_tones, other.evm_tones);
    add_items(tone_energy, other.tone_energy);
    add_items(spectrum, other.spectrum);
    add_items(histogram, other.histogram);
    n_counted += other.n_counted;
    const std::size_t room = most_points - constellation.size();
    std::copy_n(other.constellation.begin(),
                std::min(room, other.constellation.size()),
                std::back_inserter(constellation));
}

} // namespace gr::wlan
