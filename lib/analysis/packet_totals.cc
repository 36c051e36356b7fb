// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/packet_totals.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan {

transmitter_figures packet_group::judged() const
{
    transmitter_figures figures = figures_of(sums, conditions);
    figures.mode = mode;
    figures.start = start;
    judge(sums.figures, conditions, figures);
    return figures;
}

//! Packets with the same key have the same limits.
packet_totals::key packet_totals::key_of(const packet_group& group)
{
    const phy_mode& mode = group.mode;
    return { mode.format,       mode.bandwidth,      mode.mcs, mode.extended_mcs,
             mode.n_ss(),       mode.stbc,           mode.dcm, mode.extended_range,
             mode.ru_size != 0, group.channel_offset };
}

void packet_totals::add(std::vector<packet_group> users)
{
    // What the users share, such as the spectrum, counts once in each total.
    packet_sums whole{ users[0].sums.figures, {} };
    std::map<key, packet_group> parts;
    for (packet_group& user : users) {
        if (!parts.empty()) {
            whole.add_user({ user.sums.figures, {} });
        }
        const key own = key_of(user);
        if (const auto part = parts.find(own); part != parts.end()) {
            part->second.sums.add_user(user.sums);
        } else {
            parts.emplace(own, std::move(user));
        }
    }
    d_all += whole.figures;
    d_groups.merge(parts); // Leaves those whose group exists.
    for (const auto& [own, part] : parts) {
        d_groups.at(own).sums += part.sums;
    }
}

transmitter_report packet_totals::report() const
{
    std::vector<const packet_group*> groups;
    for (const auto& entry : d_groups) {
        groups.push_back(&entry.second);
    }
    std::stable_sort(groups.begin(), groups.end(), [](const auto* a, const auto* b) {
        return a->sums.figures.n_samples > b->sums.figures.n_samples;
    });
    transmitter_report report;
    for (const packet_group* group : groups) {
        report.groups.push_back(group->judged());
    }
    if (!groups.empty()) {
        report.overall = report.groups[0];
        report.overall.tests.clear();
        set_figures(d_all, report.overall);
    }
    for (const transmitter_figures& group : report.groups) {
        if (std::optional<double>& least = report.overall.mask_margin;
            group.mask_margin) {
            least = std::min(least.value_or(INFINITY), *group.mask_margin);
        }
    }
    return report;
}

} // namespace gr::wlan
