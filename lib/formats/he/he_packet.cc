// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_packet.h"

#include "base/checks.h"
#include "formats/framing.h"
#include "formats/he/he_signal.h"
#include "formats/he/he_training.h"
#include "formats/legacy_preamble.h"
#include "formats/stream_training.h"

namespace gr::wlan {
namespace {

constexpr int he_stf_ns = 4000;
constexpr int longest_packet_ns = 5484000;

bool is_eht(const phy_mode& mode) { return mode.format == ppdu_format::eht; }

int ltf_symbol_ns(const phy_mode& mode)
{
    return mode.guard_ns + he_period_ns * mode.ltf / 4;
}

//! A midamble follows every \p period data symbols, unless at most one symbol is left.
int midamble_count(int n_sym, int period)
{
    return period == 0 || n_sym < 2 ? 0 : (n_sym - 2) / period;
}

//! The packet extension in ns: the nominal padding, less 4 us for each of the last
//! symbol's four segments that holds only post-FEC padding.
int extension_for(int padding_us, int a)
{
    return 1000 * std::max(0, padding_us - 4 * (4 - a));
}

//! A symbol ahead of HE-STF. It is scaled for 56 tones in each 20 MHz, not 52.
packet_field pre_he_symbol(const packet_plan& plan, const char* name, spectrum tones)
{
    packet_field field = legacy_symbol(plan, name, field_kind::signal, std::move(tones));
    field.scale *= std::sqrt(52.0F / 56);
    return field;
}

//! Writes the fields from the format's own STF on.
class he_fields
{
public:
    he_fields(const he_packet& packet, float boost, packet_plan& plan)
        : d_packet(packet), d_mode(packet.mode()), d_boost(boost), d_plan(plan)
    {
        for (const user_plan& user : plan.users) {
            d_n_tone += user.layout.tones->n_tone();
        }
    }

    void add_all()
    {
        add_stf();
        add_ltfs();
        const int n_sym = d_packet.extent.n_sym;
        int first = 0;
        for (int left = midamble_count(n_sym, d_mode.midamble); left > 0; --left) {
            add_data(first, d_mode.midamble);
            add_ltfs();
            first += d_mode.midamble;
        }
        add_data(first, n_sym - first);
        if (d_packet.extension_ns > 0) {
            packet_field& extension = d_plan.add(symbol("PE", field_kind::extension));
            extension.guard_ns = 0;
            extension.symbol_ns = d_packet.extension_ns;
        }
    }

private:
    packet_field symbol(const char* name, field_kind kind) const
    {
        packet_field field{ name,
                            kind,
                            he_period_ns,
                            d_mode.guard_ns,
                            he_period_ns + d_mode.guard_ns,
                            tone_scale(d_plan, d_n_tone),
                            stream_shifts(d_plan.n_chains),
                            {} };
        field.by_user = d_plan.users.size() > 1;
        return field;
    }

    //! Each RU has as much power as in the data.
    void add_stf()
    {
        const spectrum& sequence = he_stf_sequence(d_mode.bandwidth);
        packet_field& stf = d_plan.add(
            symbol(is_eht(d_mode) ? "EHT-STF" : "HE-STF", field_kind::short_training));
        stf.guard_ns = 0;
        stf.symbol_ns = he_stf_ns;
        stf.scale *= d_boost;
        stf.tones.resize(sequence.size());
        for (const user_plan& user : d_plan.users) {
            const std::vector<int>& used = user.layout.tones->used;
            const auto count = std::count_if(
                used.begin(), used.end(), [](int tone) { return tone % 16 == 0; });
            const float gain =
                std::sqrt(static_cast<float>(used.size()) / static_cast<float>(count));
            for (const int tone : used) {
                stf.tones[tone] = gain * sequence[tone];
            }
        }
    }

    //! A 1x or 2x LTF is one period of a symbol that has only every fourth or second
    //! tone.
    void add_ltfs()
    {
        const int step = 4 / d_mode.ltf;
        const spectrum& sequence = he_ltf_sequence(d_mode.bandwidth, d_mode.ltf);
        packet_field ltf =
            symbol(is_eht(d_mode) ? "EHT-LTF" : "HE-LTF", field_kind::stream_training);
        ltf.period_ns /= step;
        ltf.symbol_ns = ltf_symbol_ns(d_mode);
        ltf.scale *= d_boost * std::sqrt(static_cast<float>(step));
        ltf.shared_pilots = d_plan.n_chains > 1;
        ltf.tones.resize(sequence.size() / step);
        for (const user_plan& user : d_plan.users) {
            for (const int tone : user.layout.tones->used) {
                if ((tone & (step - 1)) == 0) {
                    ltf.tones[tone / step] = sequence[tone];
                }
            }
        }
        for (int index = 0; index < d_packet.n_ltf; ++index) {
            ltf.factors = ltf_factors(d_packet.n_ltf, index);
            ltf.factors.resize(d_plan.n_chains);
            d_plan.add(ltf);
        }
    }

    void add_data(int first, int count)
    {
        packet_field& data = d_plan.add(symbol("Data", field_kind::data));
        data.first_symbol = first;
        data.n_symbols = count;
    }

    const he_packet& d_packet;
    const phy_mode& d_mode;
    float d_boost;
    packet_plan& d_plan;
    int d_n_tone = 0;
};

//! Fills in L-SIG and RL-SIG, once the plan is whole.
void announce(packet_plan& plan, int l_length_offset, float boost)
{
    const int n_symbols = (plan.duration_ns() - l_sig_end_ns - 1) / legacy_symbol_ns + 1;
    set_l_sig(plan, 0, 3 * n_symbols - 3 - l_length_offset);
    spectrum& tones = plan.fields[2].tones;
    for (int tone = 0; tone < legacy_size; ++tone) {
        tones[tone] += boost * l_sig_extra_tones()[tone];
    }
    plan.fields[3].tones = tones;
}

} // namespace

he_packet he_packet::for_data(std::vector<phy_mode> users, span<const int> lengths)
{
    he_packet packet;
    packet.users = std::move(users);
    const phy_mode& mode = packet.mode();
    for (std::size_t i = 0; i < lengths.size(); ++i) {
        const phy_mode& user = packet.users[i];
        packet.n_ltf = std::max(packet.n_ltf, ltf_count(user.n_sts()));
        if (lengths[i] > 0) {
            packet.extent = std::max(packet.extent,
                                     initial_extent(apep_length(lengths[i], user), user));
        }
    }
    if (packet.extent.n_sym == 0) {
        packet.extension_ns = mode.bandwidth == 320 ? 8000 : 4000;
        return packet;
    }
    for (const phy_mode& user : packet.users) {
        packet.extra_segment |= needs_extra_segment(packet.extent, user);
    }
    packet.extent = packet.extent.moved(packet.extra_segment ? 1 : 0, mode.m_stbc());
    packet.extension_ns = extension_for(mode.padding_us, packet.extent.a);
    return packet;
}

std::int64_t he_packet::fields_ns() const
{
    const std::int64_t n_sym = extent.n_sym;
    const std::int64_t trainings = 1 + midamble_count(extent.n_sym, mode().midamble);
    return he_stf_ns + trainings * n_ltf * ltf_symbol_ns(mode()) +
           n_sym * (he_period_ns + mode().guard_ns) + extension_ns;
}

bool he_packet::disambiguity() const
{
    const std::int64_t slack =
        legacy_symbol_ns - 1 - (fields_ns() - 1) % legacy_symbol_ns;
    return extension_ns + slack >= he_period_ns + mode().guard_ns;
}

void he_packet::fit_to(int l_length, int n_symbols, bool disambiguity)
{
    const int symbol_ns = he_period_ns + mode().guard_ns;
    const int training_ns = n_ltf * ltf_symbol_ns(mode());
    const int spare = disambiguity ? 1 : 0;
    const int announced_ns = ((l_length + 2) / 3 + 2 - n_symbols) * legacy_symbol_ns;
    int left = announced_ns - he_stf_ns - training_ns;
    check_range("the time for the data", left, spare * symbol_ns, longest_packet_ns);
    if (const int period = mode().midamble; period > 0) {
        left -= std::max(0, left - (spare + 2) * symbol_ns) /
                (period * symbol_ns + training_ns) * training_ns;
    }
    extent.n_sym = left / symbol_ns - spare;
    extension_ns = (left - extent.n_sym * symbol_ns) / 4000 * 4000;
    const int most_padding = is_eht(mode()) ? 20 : 16;
    check_range("the packet extension", extension_ns, 0, 1000 * most_padding);
    // Some values of LENGTH would end the packet within a midamble.
    check_range("the time to spare", announced_ns - fields_ns(), 0, legacy_symbol_ns - 1);
    check_range("the symbols beyond whole pairs", extent.n_sym % mode().m_stbc(), 0, 0);

    int padding_us = most_padding;
    for (const int nominal : { 16, 8, 0 }) {
        padding_us =
            extension_for(nominal, extent.a) >= extension_ns ? nominal : padding_us;
    }
    for (phy_mode& user : users) {
        user.padding_us = extent.n_sym == 0 ? phy_mode().padding_us : padding_us;
    }
}

int coded_ltf_count(int code)
{
    check_range("the code of N_LTF", code, 0, 4);
    return std::max(1, 2 * code);
}

packet_plan he_plan(const he_packet& packet,
                    std::vector<named_symbols> signal_fields,
                    int l_length_offset)
{
    const phy_mode& mode = packet.mode();
    int n_chains = 1;
    for (const phy_mode& user : packet.users) {
        n_chains = std::max(n_chains, user.n_sts());
    }
    check_range("N_LTF", packet.n_ltf, ltf_count(n_chains), max_streams);

    packet_plan plan = legacy_preamble(mode.bandwidth, n_chains);
    // Extended range has 3 dB more on all its training.
    const float boost = mode.extended_range != 0 ? std::sqrt(2.0F) : 1;
    for (packet_field& field : plan.fields) {
        field.scale *=
            std::sqrt(52.0F / 56) * (field.kind == field_kind::signal ? 1 : boost);
    }
    plan.add(pre_he_symbol(plan, "RL-SIG", {}));
    for (named_symbols& field : signal_fields) {
        for (spectrum& tones : field.symbols) {
            plan.add(pre_he_symbol(plan, field.name, std::move(tones)));
        }
    }
    if (const auto ns = plan.duration_ns() + packet.fields_ns(); ns > longest_packet_ns) {
        refuse("the PSDU is too long: the packet lasts ",
               (ns + 999) / 1000,
               " us, but L-SIG can announce at most 5484 us");
    }
    const int n_symbols = (plan.duration_ns() - l_sig_start_ns) / legacy_symbol_ns;
    for (const phy_mode& user : packet.users) {
        user_plan& added = plan.users.emplace_back(
            user_plan{ user,
                       he_layout(user, n_symbols),
                       he_sizes(packet.extent, packet.extra_segment, user),
                       describe(user.format).ampdu });
        added.gain =
            std::sqrt(static_cast<float>(n_chains) / static_cast<float>(user.n_sts()));
        added.sta_id = user.ru_size != 0 ? std::optional(user.sta_id) : std::nullopt;
    }
    he_fields(packet, boost, plan).add_all();
    announce(plan, l_length_offset, boost);
    return plan;
}

} // namespace gr::wlan
