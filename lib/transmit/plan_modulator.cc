// SPDX-License-Identifier: GPL-3.0-or-later

#include "transmit/plan_modulator.h"

#include "base/checks.h"
#include "ofdm/mapper.h"

namespace gr::wlan {
namespace {

//! Applies each user's gain, and the pilots' own factor, to the \p weights of a field.
void weigh_users(const packet_plan& plan,
                 const packet_field& field,
                 int chain,
                 span<gr_complex> weights)
{
    for (const user_plan& user : plan.users) {
        const tone_plan& tones = *user.layout.tones;
        // A short training symbol has only every second or fourth tone.
        const int step = tones.size / static_cast<int>(weights.size());
        const auto weigh = [&](const std::vector<int>& which, gr_complex factor) {
            for (const int tone : which) {
                if (tone % step == 0) {
                    weights[tone / step] *= factor;
                }
            }
        };
        if (field.by_user) {
            weigh(tones.used, chain < user.layout.n_sts() ? user.gain : 0);
        }
        if (field.shared_pilots) {
            weigh(tones.pilots, field.factor(0) / field.factor(chain));
        }
    }
}

} // namespace

std::size_t plan_modulator::size(const packet_plan& plan, const waveform_options& options)
{
    return samples_in(plan.duration_ns(), plan.bandwidth * options.oversample) +
           symbol_writer::window_growth(plan.bandwidth, options);
}

void plan_modulator::write_data(const packet_plan& plan,
                                const packet_field& field,
                                span<const bit_view> coded,
                                int chain)
{
    std::vector<std::pair<const symbol_layout*, stream_mapper>> senders;
    for (std::size_t user = 0; user < plan.users.size(); ++user) {
        if (const symbol_layout& layout = plan.users[user].layout;
            chain < layout.n_sts()) {
            senders.emplace_back(&layout, stream_mapper(coded[user], layout, chain));
        }
    }
    // Several symbols are mapped before any is transformed: a vector load stalls on tones
    // that were only just stored one by one.
    const int size = plan.users[0].layout.tones->size;
    const int batch = std::max(1, 512 / size);
    d_tones.clear(batch * size);
    gr_complex* tones = d_tones.data();
    const int end = field.first_symbol + field.n_symbols;
    for (int first = field.first_symbol; first < end; first += batch) {
        const int count = std::min(batch, end - first);
        for (auto& [layout, mapper] : senders) {
            for (int i = 0; i < count; ++i) {
                mapper.map(first + i, tones + i * size);
                layout->pilots.set(*layout->tones, chain, first + i, tones + i * size);
            }
        }
        for (int i = 0; i < count; ++i) {
            d_writer.write({ tones + i * size, static_cast<std::size_t>(size) });
        }
    }
}

void plan_modulator::modulate(const packet_plan& plan,
                              span<const bit_view> coded,
                              span<gr_complex> samples)
{
    for (std::size_t user = 0; user < plan.users.size(); ++user) {
        check_size("the coded data field",
                   coded[user].size,
                   plan.users[user].sizes.n_coded(),
                   "bits");
    }
    const std::size_t each = size(plan, d_options);
    check_size("the output", samples.size(), each * plan.n_chains, "samples");
    for (int chain = 0; chain < plan.n_chains; ++chain) {
        d_writer.begin_packet(plan.bandwidth, &samples[chain * each]);
        for (const packet_field& field : plan.fields) {
            if (field.n_symbols == 0) {
                continue;
            }
            if (field.kind == field_kind::extension) {
                d_writer.extend(field.symbol_ns);
                continue;
            }
            const span<gr_complex> weights = d_writer.begin_field(field, chain);
            if (field.by_user || field.shared_pilots) {
                weigh_users(plan, field, chain, weights);
            }
            if (field.kind == field_kind::data) {
                write_data(plan, field, coded, chain);
            } else {
                d_writer.write(field.tones);
            }
        }
        d_writer.end_packet();
    }
}

} // namespace gr::wlan
