// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/ofdm_format.h"

#include "base/checks.h"
#include "base/thread_cache.h"

namespace gr::wlan {
namespace {

const ofdm_format& ofdm_rules_of(const phy_mode& mode)
{
    const ofdm_format* rules = rules_of(mode.format).ofdm();
    if (rules == nullptr) {
        refuse(
            "format is \"", to_string(mode.format), "\", but this needs an OFDM format");
    }
    return *rules;
}

} // namespace

const packet_field& packet_plan::data_field() const
{
    return *std::find_if(fields.begin(), fields.end(), [](const packet_field& field) {
        return field.kind == field_kind::data;
    });
}

std::shared_ptr<const packet_plan> plan_of(std::int64_t length, const phy_mode& mode)
{
    const auto make = [&] {
        mode.validate(length);
        return std::make_shared<const packet_plan>(
            ofdm_rules_of(mode).plan(static_cast<int>(length), mode));
    };
    return with_cached(
        std::pair(length, mode), make, [](const auto& plan) { return plan; });
}

symbol_layout layout_of(const phy_mode& mode)
{
    mode.validate();
    return ofdm_rules_of(mode).layout(mode);
}

header_verdict read_headers(const received_headers& headers)
{
    for (const ppdu_format format : ppdu_formats()) {
        if (const ofdm_format* rules = rules_of(format).ofdm()) {
            if (auto verdict = rules->read_headers(headers)) {
                return std::move(*verdict);
            }
        }
    }
    return { 0, loss::unsupported };
}

} // namespace gr::wlan
