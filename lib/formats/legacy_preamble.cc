// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/legacy_preamble.h"

#include "base/checks.h"
#include "formats/signal_symbols.h"

#include <gnuradio/wlan/formats/signal_fields.h>

namespace gr::wlan {
namespace {

constexpr int most_l_length = 4095;

struct l_sig_rate {
    std::uint32_t bits;
    int n_dbps;
};

constexpr l_sig_rate l_sig_rates[] = { { 0b1011, 24 },  { 0b1111, 36 }, { 0b1010, 48 },
                                       { 0b1110, 72 },  { 0b1001, 96 }, { 0b1101, 144 },
                                       { 0b1000, 192 }, { 0b1100, 216 } };

std::uint32_t l_sig_field(int mcs, int length)
{
    const std::uint32_t field = l_sig_rates[mcs].bits | length << 5;
    return field | __builtin_parity(field) << 17;
}

span<const int> legacy_shifts(int n_chains)
{
    static const std::vector<std::vector<int>> shifts = {
        { 0 },
        { 0, -200 },
        { 0, -100, -200 },
        { 0, -50, -100, -150 },
        { 0, -175, -25, -50, -75 },
        { 0, -200, -25, -150, -175, -125 },
        { 0, -200, -150, -25, -175, -75, -50 },
        { 0, -175, -150, -125, -25, -100, -50, -200 }
    };
    return shifts.at(n_chains - 1);
}

} // namespace

const tone_plan& legacy_tones()
{
    static const tone_plan plan = tone_plan::symmetric(legacy_size, 1, 26, { 7, 21 });
    return plan;
}

pilot_rule legacy_pilots(int first)
{
    static constexpr std::string_view pattern[] = { "+++-" };
    return { pattern, false, first };
}

const spectrum& l_stf_sequence()
{
    static const spectrum tones =
        centred_signs(legacy_size, "+-+--+0--++++", 4, gr_complex(M_SQRT1_2, M_SQRT1_2));
    return tones;
}

const spectrum& l_ltf_sequence()
{
    static const spectrum tones =
        centred_signs(legacy_size, std::string(lower_ltf_signs) + "0" + upper_ltf_signs);
    return tones;
}

span<const gr_complex> legacy_rotation(int bandwidth)
{
    static constexpr gr_complex narrow[] = { 1, { 0, 1 } };
    static constexpr gr_complex wide[] = { 1, -1, -1, -1, 1, -1, -1, -1 };
    // Senders differ in the sign of each 80 MHz. These are + - - -.
    static constexpr gr_complex widest[] = { 1,  -1, -1, -1, -1, 1, 1, 1,
                                             -1, 1,  1,  1,  -1, 1, 1, 1 };
    check_range("bandwidth", bandwidth, 20, 320);
    return { bandwidth <= 40    ? narrow
             : bandwidth <= 160 ? wide
                                : widest,
             static_cast<std::size_t>(bandwidth / 20) };
}

float tone_scale(const packet_plan& plan, int n_tone)
{
    return 1 / std::sqrt(static_cast<float>(n_tone * plan.n_chains));
}

packet_field
legacy_symbol(const packet_plan& plan, const char* name, field_kind kind, spectrum tones)
{
    const int n_tone = kind == field_kind::short_training ? 12 : legacy_tones().n_tone();
    return { name,
             kind,
             legacy_period_ns,
             legacy_guard_ns,
             legacy_symbol_ns,
             tone_scale(plan, n_tone * plan.bandwidth / 20),
             legacy_shifts(plan.n_chains),
             legacy_rotation(plan.bandwidth),
             std::move(tones) };
}

packet_plan legacy_preamble(int bandwidth, int n_chains)
{
    packet_plan plan{ bandwidth, n_chains, 0, {}, {} };
    plan.fields.reserve(10 + n_chains);
    packet_field& stf = plan.add(
        legacy_symbol(plan, "L-STF", field_kind::short_training, l_stf_sequence()));
    stf.guard_ns = 0;
    stf.symbol_ns = l_ltf_start_ns;
    packet_field& ltf = plan.add(
        legacy_symbol(plan, "L-LTF", field_kind::legacy_training, l_ltf_sequence()));
    ltf.guard_ns *= 2;
    ltf.symbol_ns *= 2;
    plan.add(legacy_symbol(plan, "L-SIG", field_kind::signal));
    return plan;
}

void set_l_sig(packet_plan& plan, int mcs, int length)
{
    plan.l_length = length;
    plan.fields[2].tones =
        std::move(signal_symbols(l_sig_field(mcs, length), 0, { real_axis })[0]);
}

void announce_duration(packet_plan& plan, int length, const phy_mode& mode)
{
    // A symbol of 4 us holds 3 octets at 6 Mb/s, and SERVICE and the tail take 3.
    const int n_symbols = (plan.duration_ns() - l_sig_end_ns - 1) / legacy_symbol_ns + 1;
    if (3 * n_symbols - 3 > most_l_length) {
        refuse("PSDU length is ",
               length,
               ", which at mcs ",
               mode.mcs,
               " lasts ",
               (plan.duration_ns() + 999) / 1000,
               " us, but L-SIG can announce at most 5484 us");
    }
    set_l_sig(plan, 0, 3 * n_symbols - 3);
}

int l_sig_duration_ns(int mcs, int length)
{
    const int n_bits = service_bits + 8 * length + bcc_tail_bits;
    return l_sig_end_ns + ((n_bits - 1) / l_sig_rates[mcs].n_dbps + 1) * legacy_symbol_ns;
}

std::optional<std::pair<int, int>> parse_l_sig(std::uint64_t bits)
{
    // A receiver ignores the reserved bit 4, which the parity covers.
    bits ^= bit_field(bits, 4, 1) * (1U << 4 | 1U << 17);
    const int length = bit_field(bits, 5, 12);
    for (int mcs = 0; mcs < 8 && length > 0; ++mcs) {
        if (l_sig_field(mcs, length) == bits) {
            return std::pair(mcs, length);
        }
    }
    return std::nullopt;
}

std::uint32_t l_sig_bits(int mcs, int length)
{
    phy_mode::non_ht(mcs).validate(length);
    return l_sig_field(mcs, length);
}

} // namespace gr::wlan
