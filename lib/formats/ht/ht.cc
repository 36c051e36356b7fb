// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/ht/ht.h"

#include "base/checks.h"
#include "formats/ht/ht_fields.h"
#include "formats/ht/ht_sig.h"
#include "formats/ht/ht_tones.h"
#include "formats/legacy_preamble.h"
#include "formats/non_ht/non_ht.h"
#include "formats/signal_symbols.h"

#include <gnuradio/wlan/formats/signal_fields.h>

#include <numeric>

namespace gr::wlan {
namespace {

//! An HT MCS counts eight modulations for each number of streams.
constexpr int ht_modulations = 8;

// Radiotap's MCS field: what is known, the flags, and the index.
constexpr unsigned knows_bandwidth = 0x01, knows_index = 0x02, knows_gi = 0x04,
                   knows_format = 0x08, knows_coding = 0x10, knows_stbc = 0x20,
                   knows_ness = 0x40;
constexpr unsigned mcs_bandwidth = 0x03, mcs_40 = 0x01, mcs_short_gi = 0x04,
                   mcs_ldpc = 0x10, mcs_stbc = 0x60, mcs_stbc_shift = 5;

format_info ht_info()
{
    std::vector<int> mcs(4 * ht_modulations);
    std::iota(mcs.begin(), mcs.end(), 0);
    return { "ht", "HT", "802.11n (HT)", {}, { 20, 40 }, mcs, {}, 65535 };
}

class ht_rules final : public ofdm_format
{
public:
    ht_rules() : ofdm_format(ht_info()) {}

    void validate(const phy_mode& mode) const override
    {
        validate_common(mode);
        check_range("mcs", mode.mcs, 0, 31);
        constexpr int highest_stbc[] = { 1, 2, 1, 0 };
        const int highest = highest_stbc[mode.mcs / ht_modulations];
        if (mode.stbc < 0 || mode.stbc > highest) {
            refuse("stbc is ",
                   mode.stbc,
                   ", but with mcs ",
                   mode.mcs,
                   highest == 0 ? " it must be " : " it must be 0 to ",
                   highest);
        }
    }

    mode_rates rates(const phy_mode& mode) const override
    {
        const auto [n_bpsc, rate] = mcs_modulation(mode.mcs % ht_modulations);
        const bool wide = mode.bandwidth == 40;
        mode_rates rates{ n_bpsc, rate, wide ? 108 : 52, wide ? 114 : 56 };
        rates.n_ss = mode.mcs / ht_modulations + 1;
        // One encoder serves up to 300 Mb/s, which is 1080 bits in a short-GI symbol.
        rates.n_es = rates.n_cbps() * rate.numerator > 1080 * rate.denominator ? 2 : 1;
        rates.symbol_ns = mode.short_gi ? 3600 : 4000;
        return rates;
    }

    //! IEEE 802.11-2020 19.3.11.
    data_sizes sizes(int length, const phy_mode& mode) const override
    {
        const mode_rates r = rates(mode);
        const int m = mode.m_stbc();
        if (mode.coding == fec_coding::bcc) {
            return bcc_sizes(length, r, m);
        }
        // Step a of 19.3.11.7.5
        const int n_pld = service_bits + 8 * length;
        const int groups = (n_pld - 1) / (r.n_dbps() * m) + 1;
        const int group_bits = r.n_cbps() * m;
        auto p =
            ldpc_parameters::from_sizes(r.rate, n_pld, groups * group_bits, group_bits);
        p.n_cbps = r.n_cbps();
        p.n_sym = m * (groups + (p.extra_symbol ? 1 : 0));
        return { fec_coding::ldpc, length, p.n_cbps, p.n_sym, p, {}, {}, 0 };
    }

    symbol_layout layout(const phy_mode& mode) const override
    {
        const mode_rates r = rates(mode);
        bit_order_rule rule{ r.n_sd, r.n_bpsc, r.n_ss };
        if (mode.coding == fec_coding::bcc) {
            rule.n_col = mode.bandwidth == 40 ? 18 : 13;
            rule.n_rot = mode.bandwidth == 40 ? 29 : 11;
        }
        return { &ht_tones(mode.bandwidth),
                 &bit_order_for(rule),
                 ht_pilots(mode.bandwidth, r.n_ss + mode.stbc),
                 mode.stbc };
    }

    packet_plan plan(int length, const phy_mode& mode) const override
    {
        packet_plan plan = legacy_preamble(mode.bandwidth, mode.n_sts());
        plan.users.push_back({ mode, layout(mode), sizes(length, mode) });
        if (mode.aggregation) {
            plan.users[0].ampdu.emplace();
        }
        for (spectrum& tones : ht_sig_symbols(ht_sig_bits(length, mode))) {
            plan.add(legacy_symbol(plan, "HT-SIG", field_kind::signal, std::move(tones)));
        }
        const int n_tone = ht_tones(mode.bandwidth).n_tone();
        add_ht_training(plan,
                        "HT-STF",
                        ht_symbol(plan,
                                  "HT-LTF",
                                  field_kind::stream_training,
                                  n_tone,
                                  ht_ltf_sequence(mode.bandwidth)));
        add_ht_data(plan, n_tone, length);
        return plan;
    }

    std::optional<header_verdict>
    read_headers(const received_headers& headers) const override
    {
        return read_ht_headers(headers, [&]() -> std::optional<header_verdict> {
            if (!headers.symbols[1].turned) {
                return std::nullopt;
            }
            return parse_ht_sig(decode_signal(headers, 1, 2));
        });
    }

    radiotap_entries to_radiotap(const phy_mode& mode,
                                 int /*clock_divider*/) const override
    {
        const std::uint8_t known = knows_bandwidth | knows_index | knows_gi |
                                   knows_format | knows_coding | knows_stbc | knows_ness;
        const std::uint8_t flags = (mode.bandwidth == 40 ? mcs_40 : 0) |
                                   (mode.short_gi ? mcs_short_gi : 0) |
                                   (mode.coding == fec_coding::ldpc ? mcs_ldpc : 0) |
                                   mode.stbc << mcs_stbc_shift;
        return { { radiotap_mcs,
                   { known, flags, static_cast<std::uint8_t>(mode.mcs) } } };
    }

    std::optional<phy_mode> from_radiotap(const radiotap_entries& entries,
                                          int /*clock_divider*/) const override
    {
        const auto found = entries.find(radiotap_mcs);
        if (found == entries.end()) {
            return std::nullopt;
        }
        const std::vector<std::uint8_t>& field = found->second;
        const auto given = [&](unsigned knows, unsigned mask) {
            return (field[0] & knows) != 0 ? field[1] & mask : 0;
        };
        phy_mode mode;
        mode.mcs = (field[0] & knows_index) != 0 ? field[2] : -1;
        mode.bandwidth = given(knows_bandwidth, mcs_bandwidth) == mcs_40 ? 40 : 20;
        mode.coding =
            given(knows_coding, mcs_ldpc) != 0 ? fec_coding::ldpc : fec_coding::bcc;
        mode.stbc = static_cast<int>(given(knows_stbc, mcs_stbc) >> mcs_stbc_shift);
        mode.short_gi = given(knows_gi, mcs_short_gi) != 0;
        mode.aggregation = entries.count(radiotap_ampdu) > 0;
        return mode;
    }
};

} // namespace

const format_rules& ht_format()
{
    static const ht_rules rules;
    return rules;
}

phy_mode phy_mode::ht(int mcs, fec_coding coding, int bandwidth)
{
    const phy_mode mode{ ppdu_format::ht, mcs, bandwidth, coding };
    mode.validate();
    return mode;
}

} // namespace gr::wlan
