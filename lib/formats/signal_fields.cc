// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/signal_fields.h>

#include "formats/packet_plan.h"
#include "formats/single_carrier_format.h"

#include <algorithm>

namespace gr::wlan {

ppdu_timing ppdu_timing::from_mode(std::int64_t length, const phy_mode& mode)
{
    if (const auto* rules = single_carrier_rules(length, mode)) {
        return rules->timing(static_cast<int>(length), mode);
    }
    const auto plan = plan_of(length, mode);
    ppdu_timing timing;
    timing.n_sym = plan->users[0].sizes.n_sym;
    for (const packet_field* field = plan->fields.data(); field->kind != field_kind::data;
         ++field) {
        timing.n_ltf += field->kind == field_kind::stream_training ? 1 : 0;
    }
    timing.l_length = plan->l_length;
    timing.n_samples = samples_in(plan->duration_ns(), plan->bandwidth);
    return timing;
}

} // namespace gr::wlan
