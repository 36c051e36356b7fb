// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/ht/ht_fields.h"

#include "formats/legacy_preamble.h"
#include "formats/stream_training.h"

namespace gr::wlan {

packet_field ht_symbol(const packet_plan& plan,
                       const char* name,
                       field_kind kind,
                       int n_tone,
                       spectrum tones)
{
    packet_field field = legacy_symbol(plan, name, kind, std::move(tones));
    field.scale = tone_scale(plan, n_tone);
    field.shifts_ns = stream_shifts(plan.n_chains);
    return field;
}

void add_ht_training(packet_plan& plan, const char* stf_name, packet_field ltf)
{
    const int n_sts = plan.n_chains;
    plan.add(legacy_symbol(plan, stf_name, field_kind::short_training, l_stf_sequence()))
        .shifts_ns = stream_shifts(n_sts);
    const int last = ltf_count(n_sts) - 1;
    for (int index = 0; index < last; ++index) {
        plan.add(ltf).factors = ltf_factors(n_sts, index);
    }
    plan.add(std::move(ltf)).factors = ltf_factors(n_sts, last);
}

void add_ht_data(packet_plan& plan, int n_tone, int length)
{
    const user_plan& user = plan.users[0];
    packet_field& data = plan.add(ht_symbol(plan, "Data", field_kind::data, n_tone));
    data.guard_ns = user.mode.short_gi ? 400 : 800;
    data.symbol_ns = data.guard_ns + data.period_ns;
    data.n_symbols = user.sizes.n_sym;
    announce_duration(plan, length, user.mode);
}

} // namespace gr::wlan
