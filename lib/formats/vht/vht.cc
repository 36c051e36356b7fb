// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/vht/vht.h"

#include "base/checks.h"
#include "base/thread_cache.h"
#include "formats/framing.h"
#include "formats/ht/ht_fields.h"
#include "formats/legacy_preamble.h"
#include "formats/signal_symbols.h"
#include "formats/stream_training.h"
#include "formats/vht/vht_radiotap.h"
#include "formats/vht/vht_sig.h"
#include "formats/vht/vht_tones.h"

namespace gr::wlan {
namespace {

constexpr ampdu_limits vht_ampdu{ 1048575, 11454, true };

//! One encoder serves up to 600 Mb/s, which is this much in a short-GI symbol.
constexpr int encoder_bits = 2160;
constexpr int most_encoders = 12;

int tail_bits(const phy_mode& mode, const mode_rates& rates)
{
    return mode.coding == fec_coding::bcc ? bcc_tail_bits * rates.n_es : 0;
}

//! The octets that \p n_init symbols hold. Negative if not even SERVICE fits.
int psdu_capacity(int n_init, const phy_mode& mode, const mode_rates& rates)
{
    return (n_init * rates.n_dbps() - service_bits - tail_bits(mode, rates)) >> 3;
}

//! Why the standard leaves out a combination of MCS, width and streams, if it does.
const char* exclusion(const phy_mode& mode)
{
    const auto is = [&](int bandwidth, int mcs) {
        return mode.bandwidth == bandwidth && mode.mcs == mcs;
    };
    const int n_ss = mode.streams;
    if (is(20, 9) && n_ss % 3 != 0) {
        return "a symbol would not hold a whole number of data bits";
    }
    if ((is(80, 6) && n_ss % 4 == 3) || (is(80, 9) && n_ss == 6) ||
        (is(160, 9) && n_ss == 3)) {
        return "the BCC encoders could not share a symbol evenly";
    }
    return nullptr;
}

class vht_rules final : public ofdm_format
{
public:
    vht_rules()
        : ofdm_format({ "vht",
                        "VHT",
                        "802.11ac (VHT)",
                        { ppdu_format::vht },
                        { 20, 40, 80, 160 },
                        { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 },
                        {},
                        static_cast<int>(vht_ampdu.max_size),
                        vht_ampdu,
                        true })
    {
    }

    void validate(const phy_mode& mode) const override
    {
        validate_common(mode);
        check_range("VHT mcs", mode.mcs, 0, 9);
        check_range("streams", mode.streams, 1, max_streams);
        if (const char* reason = exclusion(mode)) {
            refuse("VHT has no mcs ",
                   mode.mcs,
                   " at ",
                   mode.bandwidth,
                   " MHz with ",
                   mode.streams,
                   mode.streams == 1 ? " stream: " : " streams: ",
                   reason);
        }
        if (mode.stbc != 0 && 2 * mode.streams > max_streams) {
            refuse("stbc is ", mode.stbc, ", but must be 0 with more than 4 streams");
        }
        if (mode.stbc != 0 && mode.stbc != mode.streams) {
            refuse("stbc is ",
                   mode.stbc,
                   ", but must be 0 or ",
                   mode.streams,
                   ": VHT doubles all of its streams or none");
        }
        if (mode.group_id != 0 && mode.group_id != 63) {
            refuse("group_id is ", mode.group_id, ", but must be 0 or 63 for one user");
        }
        check_range("partial_aid", mode.partial_aid, 0, 511);
        check_range("eof_padding", mode.eof_padding, 0, vht_ampdu.max_size);
        if (mode.eof_padding != 0 && !mode.aggregation) {
            refuse("eof_padding is ", mode.eof_padding, ", which needs aggregation");
        }
    }

    void validate_length(int length, const phy_mode& mode) const override
    {
        if (mode.eof_padding == 0) {
            return;
        }
        check_range("eof_padding", mode.eof_padding, 0, std::max(0, length - 1));
        const int apep = apep_length(length, mode);
        if (const int whole = sizes(length, mode).psdu_length; length != whole) {
            refuse("the padded PSDU has ",
                   length,
                   " octets, but an A-MPDU of ",
                   apep,
                   " is padded to ",
                   whole,
                   " in this mode");
        }
    }

    mode_rates rates(const phy_mode& mode) const override
    {
        const auto [n_bpsc, rate] = mcs_modulation(mode.mcs);
        const tone_plan& tones = vht_tones(mode.bandwidth);
        mode_rates r{ n_bpsc, rate, static_cast<int>(tones.data.size()), tones.n_tone() };
        r.n_ss = std::clamp(mode.streams, 1, max_streams);
        r.n_es = (r.n_dbps() - 1) / encoder_bits + 1;
        while (r.n_es < most_encoders &&
               (r.n_dbps() % r.n_es != 0 || r.n_cbps() % r.n_es != 0)) {
            ++r.n_es;
        }
        r.symbol_ns = mode.short_gi ? 3600 : 4000;
        return r;
    }

    //! IEEE 802.11-2020 21.3.10.5. Unlike in HT, the PSDU is padded to fill the
    //! symbols, and the tail comes last.
    data_sizes sizes(int length, const phy_mode& mode) const override
    {
        const mode_rates r = rates(mode);
        data_sizes s;
        s.coding = mode.coding;
        s.n_cbps = r.n_cbps();
        if (length == 0) {
            return s;
        }
        const int m = mode.m_stbc();
        const int apep = apep_length(length, mode);
        const int n_tail = tail_bits(mode, r);
        s.n_sym = m * ((service_bits + 8 * apep + n_tail - 1) / (m * r.n_dbps()) + 1);
        s.psdu_length = psdu_capacity(s.n_sym, mode, r);
        s.service = vht_service(apep, mode.bandwidth);
        const int n_data = s.n_sym * r.n_dbps();
        if (mode.coding == fec_coding::ldpc) {
            s.ldpc =
                ldpc_parameters::from_sizes(r.rate, n_data, s.n_coded(), m * s.n_cbps);
            s.n_sym += s.ldpc.extra_symbol ? m : 0;
            s.ldpc.n_cbps = s.n_cbps;
            s.ldpc.n_sym = s.n_sym;
            return s;
        }
        s.bcc.n_pld = service_bits + 8 * s.psdu_length;
        s.bcc.n_tail = n_tail;
        s.bcc.n_sym = s.n_sym;
        s.bcc.n_pad = n_data - s.bcc.n_pld - n_tail;
        s.bcc.n_avbits = s.n_coded();
        s.encoders = r.encoders();
        s.tail_start = n_data - n_tail;
        return s;
    }

    symbol_layout layout(const phy_mode& mode) const override
    {
        symbol_layout all = vht_layout(mode.bandwidth, rates(mode), mode.coding);
        all.n_pairs = mode.stbc;
        return all;
    }

    packet_plan plan(int length, const phy_mode& mode) const override
    {
        const int n_sts = mode.n_sts();
        packet_plan plan = legacy_preamble(mode.bandwidth, n_sts);
        plan.users.push_back({ mode, layout(mode), sizes(length, mode), vht_ampdu });
        const data_sizes& data_size = plan.users[0].sizes;
        const vht_sig_a sig_a{ mode,
                               mode.short_gi && data_size.n_sym % 10 == 9,
                               data_size.ldpc.extra_symbol };
        for (spectrum& tones : vht_sig_a_symbols(sig_a.bits())) {
            plan.add(
                legacy_symbol(plan, "VHT-SIG-A", field_kind::signal, std::move(tones)));
        }
        const int n_tone = vht_tones(mode.bandwidth).n_tone();
        packet_field ltf = ht_symbol(plan,
                                     "VHT-LTF",
                                     field_kind::stream_training,
                                     n_tone,
                                     vht_ltf_sequence(mode.bandwidth));
        packet_field sig_b =
            ht_symbol(plan,
                      "VHT-SIG-B",
                      field_kind::signal,
                      n_tone,
                      vht_sig_b_symbol(apep_length(length, mode), mode.bandwidth));
        sig_b.factors = ltf_factors(n_sts, 0);
        ltf.shared_pilots = sig_b.shared_pilots = n_sts > 1;
        add_ht_training(plan, "VHT-STF", std::move(ltf));
        plan.add(std::move(sig_b));
        add_ht_data(plan, n_tone, length);
        return plan;
    }

    std::optional<header_verdict>
    read_headers(const received_headers& headers) const override
    {
        return read_ht_headers(headers, [&]() -> std::optional<header_verdict> {
            if (headers.symbols[1].turned || !headers.symbols[2].turned ||
                repeats_l_sig(headers)) {
                return std::nullopt;
            }
            const std::uint64_t bits = decode_signal(headers, 1, 2);
            return with_cached(
                std::pair(bits, headers.l_length),
                [&] { return verdict_on(bits, headers.l_length); },
                [](const header_verdict& verdict) { return verdict; });
        });
    }

    radiotap_entries to_radiotap(const phy_mode& mode,
                                 int /*clock_divider*/) const override
    {
        return vht_to_radiotap(mode);
    }

    std::optional<phy_mode> from_radiotap(const radiotap_entries& entries,
                                          int /*clock_divider*/) const override
    {
        return vht_from_radiotap(entries);
    }

private:
    //! No header gives the octets, so the plan is that of an A-MPDU which fills the
    //! symbols. Its VHT-SIG-B and SERVICE may differ from those sent.
    header_verdict verdict_on(std::uint64_t bits, int l_length) const
    {
        const std::optional<vht_sig_a> sig_a = vht_sig_a::parse(bits);
        if (!sig_a) {
            return { 0, loss::vht };
        }
        phy_mode mode = sig_a->mode;
        mode.aggregation = true;
        try {
            validate(mode);
            const int periods = l_length / 3 - 3 - ltf_count(mode.n_sts());
            const int n_sym = mode.short_gi
                                  ? 10 * periods / 9 - (sig_a->disambiguation ? 1 : 0)
                                  : periods;
            const int n_init = n_sym - (sig_a->extra_symbol ? mode.m_stbc() : 0);
            const int length = std::clamp(psdu_capacity(n_init, mode, rates(mode)),
                                          0,
                                          static_cast<int>(vht_ampdu.max_size));
            auto found = std::make_shared<const packet_plan>(plan(length, mode));
            const data_sizes& size = found->users[0].sizes;
            if (found->l_length == l_length && size.n_sym == n_sym &&
                size.ldpc.extra_symbol == sig_a->extra_symbol) {
                return {
                    0, {}, std::move(found), vht_sig_a_symbols(bits), {}, loss::vht
                };
            }
        } catch (const std::invalid_argument&) {
            // Several users, or no such mode.
        }
        return { 0, loss::vht };
    }
};

} // namespace

const format_rules& vht_format()
{
    static const vht_rules rules;
    return rules;
}

} // namespace gr::wlan
