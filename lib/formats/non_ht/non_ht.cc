// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/non_ht/non_ht.h"

#include "base/checks.h"
#include "formats/legacy_preamble.h"
#include "formats/ofdm_format.h"

namespace gr::wlan {
namespace {

class non_ht_rules final : public ofdm_format
{
public:
    non_ht_rules()
        : ofdm_format({ "non_ht",
                        "non-HT",
                        "802.11a/g/p (non-HT)",
                        { ppdu_format::non_ht, 0, 20, fec_coding::bcc },
                        { 20, 40, 80, 160, 320 },
                        { 0, 1, 2, 3, 4, 5, 6, 7 },
                        { "6 Mb/s",
                          "9 Mb/s",
                          "12 Mb/s",
                          "18 Mb/s",
                          "24 Mb/s",
                          "36 Mb/s",
                          "48 Mb/s",
                          "54 Mb/s" },
                        4095 })
    {
    }

    void validate(const phy_mode& mode) const override
    {
        check_range("non-HT mcs (6 to 54 Mb/s)", mode.mcs, 0, 7);
        phy_mode checked = mode;
        checked.smoothing = true; // Either value is accepted, and has no effect.
        validate_common(checked);
    }

    mode_rates rates(const phy_mode& mode) const override
    {
        static constexpr std::pair<int, code_rate> modulations[] = {
            { 1, { 1, 2 } }, { 1, { 3, 4 } }, { 2, { 1, 2 } }, { 2, { 3, 4 } },
            { 4, { 1, 2 } }, { 4, { 3, 4 } }, { 6, { 2, 3 } }, { 6, { 3, 4 } }
        };
        const auto& [n_bpsc, rate] = modulations[mode.mcs & 7];
        return { n_bpsc, rate, 48, 52, 1, 1, 4000 };
    }

    data_sizes sizes(int length, const phy_mode& mode) const override
    {
        return bcc_sizes(length, rates(mode), 1);
    }

    symbol_layout layout(const phy_mode& mode) const override
    {
        const mode_rates r = rates(mode);
        return { &legacy_tones(),
                 &bit_order_for({ r.n_sd, r.n_bpsc, 1, 16 }),
                 legacy_pilots(1) };
    }

    packet_plan plan(int length, const phy_mode& mode) const override
    {
        packet_plan plan = legacy_preamble(mode.bandwidth, 1);
        set_l_sig(plan, mode.mcs, length);
        plan.users.push_back({ mode, layout(mode), sizes(length, mode) });
        plan.add(legacy_symbol(plan, "Data", field_kind::data)).n_symbols =
            plan.users[0].sizes.n_sym;
        return plan;
    }

    std::optional<header_verdict>
    read_headers(const received_headers& headers) const override
    {
        const phy_mode mode = phy_mode::non_ht(headers.l_mcs, headers.bandwidth);
        return header_verdict{ 0, {}, plan_of(headers.l_length, mode) };
    }

    //! The rate field counts 500 kb/s, rounded up.
    radiotap_entries to_radiotap(const phy_mode& mode, int clock_divider) const override
    {
        const auto units =
            static_cast<std::uint8_t>(std::ceil(2 * mode.data_rate() / clock_divider));
        return { { radiotap_rate, { units } } };
    }

    std::optional<phy_mode> from_radiotap(const radiotap_entries& entries,
                                          int clock_divider) const override
    {
        const auto rate = entries.find(radiotap_rate);
        for (int mcs = 0; mcs < 8 && rate != entries.end(); ++mcs) {
            if (to_radiotap(phy_mode::non_ht(mcs), clock_divider)[radiotap_rate] ==
                rate->second) {
                return phy_mode::non_ht(mcs);
            }
        }
        return std::nullopt;
    }
};

} // namespace

const format_rules& non_ht_format()
{
    static const non_ht_rules rules;
    return rules;
}

std::optional<int> non_ht_rate(const phy_mode& mode)
{
    return mode.format == ppdu_format::non_ht ? std::optional(mode.mcs) : std::nullopt;
}

phy_mode phy_mode::non_ht(int mcs, int bandwidth)
{
    const phy_mode mode{ ppdu_format::non_ht, mcs, bandwidth, fec_coding::bcc };
    mode.validate();
    return mode;
}

data_sizes bcc_sizes(int length, const mode_rates& rates, int m_stbc)
{
    bcc_parameters p;
    p.n_pld = service_bits + 8 * length;
    p.n_tail = bcc_tail_bits * rates.n_es;
    p.n_sym = m_stbc * ((p.n_pld + p.n_tail - 1) / (m_stbc * rates.n_dbps()) + 1);
    p.n_pad = p.n_sym * rates.n_dbps() - p.n_pld - p.n_tail;
    p.n_avbits = p.n_sym * rates.n_cbps();
    return { fec_coding::bcc,  length, rates.n_cbps(), p.n_sym, {}, p,
             rates.encoders(), p.n_pld };
}

} // namespace gr::wlan
