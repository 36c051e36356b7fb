// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "formats/dmg/dmg.h"
#include "formats/dsss/dsss.h"
#include "formats/eht/eht.h"
#include "formats/format.h"
#include "formats/he/he.h"
#include "formats/ht/ht.h"
#include "formats/non_ht/non_ht.h"
#include "formats/vht/vht.h"

#include <algorithm>
#include <set>

namespace gr::wlan {
namespace {

//! The registry. A packet is offered to the formats in this order, and non-HT takes any.
span<const format_rules* const> all_rules()
{
    static const format_rules* const rules[] = {
        &ht_format(),     &vht_format(),  &he_format(),  &eht_format(),
        &non_ht_format(), &dsss_format(), &dmg_format(), &edmg_format(),
    };
    return rules;
}

} // namespace

const format_rules& rules_of(ppdu_format format)
{
    for (const format_rules* rules : all_rules()) {
        if (rules->info().defaults.format == format) {
            return *rules;
        }
    }
    refuse("there is no format number ", static_cast<int>(format));
}

const std::vector<ppdu_format>& ppdu_formats()
{
    static const std::vector<ppdu_format> formats = [] {
        std::vector<ppdu_format> all;
        for (const format_rules* rules : all_rules()) {
            all.push_back(rules->info().defaults.format);
        }
        return all;
    }();
    return formats;
}

const format_info& describe(ppdu_format format) { return rules_of(format).info(); }

std::string to_string(ppdu_format format) { return describe(format).name; }

ppdu_format parse_format(const std::string& text)
{
    for (const format_rules* rules : all_rules()) {
        if (text == rules->info().name) {
            return rules->info().defaults.format;
        }
    }
    std::vector<std::string> names;
    for (const ppdu_format format : ppdu_formats()) {
        names.push_back('"' + to_string(format) + '"');
    }
    refuse("format is \"", text, "\", but must be ", alternatives(names));
}

double channel_sample_rate(int bandwidth)
{
    std::set<int> widths;
    for (const format_rules* rules : all_rules()) {
        if (rules->has_bandwidth(bandwidth)) {
            phy_mode mode = rules->info().defaults;
            mode.bandwidth = bandwidth;
            return rules->sample_rate(mode);
        }
        widths.insert(rules->info().bandwidths.begin(), rules->info().bandwidths.end());
    }
    refuse("bandwidth is ",
           bandwidth,
           ", but must be ",
           alternatives(std::vector<int>(widths.begin(), widths.end())),
           " (MHz)");
}

void format_rules::validate_common(const phy_mode& mode) const
{
    if (!has_bandwidth(mode.bandwidth)) {
        refuse("bandwidth is ",
               mode.bandwidth,
               ", but must be ",
               alternatives(d_info.bandwidths),
               " (MHz)");
    }
    check_foreign_fields(mode, d_info.defaults);
}

} // namespace gr::wlan
