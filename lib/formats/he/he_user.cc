// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_user.h"

#include "base/checks.h"
#include "formats/stream_training.h"

namespace gr::wlan {
namespace {

bool uses_dcm(const phy_mode& mode) { return mode.dcm || mode.mcs == eht_dcm_mcs; }

ru_numbers numbers_of(const phy_mode& mode)
{
    return numbers_of_ru(ru_of(mode).size, uses_dcm(mode));
}

//! The bits in a whole symbol and in one of its segments, before the code or after it.
struct symbol_bits {
    int whole;
    int segment;

    //! With a = 4 the symbol is full, which can be more than four segments' bits.
    int in_last(int a) const { return a == 4 ? whole : a * segment; }
    int within(data_extent extent, int m) const
    {
        return (extent.n_sym - m) * whole + m * in_last(extent.a);
    }
};

symbol_bits coded_bits_of(const phy_mode& mode)
{
    const mode_rates rates = he_rates(mode);
    return { rates.n_cbps(), numbers_of(mode).n_sd_short * rates.n_bpsc * rates.n_ss };
}

symbol_bits data_bits_of(const phy_mode& mode)
{
    const code_rate rate = he_rates(mode).rate;
    const symbol_bits coded = coded_bits_of(mode);
    return { coded.whole * rate.numerator / rate.denominator,
             coded.segment * rate.numerator / rate.denominator };
}

int tail_of(const phy_mode& mode)
{
    return mode.coding == fec_coding::bcc ? bcc_tail_bits : 0;
}

ldpc_parameters codewords_within(data_extent extent, const phy_mode& mode)
{
    const int m = mode.m_stbc();
    return ldpc_parameters::from_sizes(he_rates(mode).rate,
                                       data_bits_of(mode).within(extent, m),
                                       coded_bits_of(mode).within(extent, m));
}

} // namespace

resource_unit ru_of(const phy_mode& mode)
{
    if (mode.ru_size != 0) {
        return { mode.ru_size, mode.ru_index };
    }
    return mode.extended_range == 106 ? resource_unit{ 106, 2 }
                                      : whole_band(mode.bandwidth);
}

mode_rates he_rates(const phy_mode& mode)
{
    const auto [n_bpsc, rate] = mcs_modulation(mode.mcs == eht_dcm_mcs ? 0 : mode.mcs);
    mode_rates rates{ n_bpsc, rate, numbers_of(mode).n_sd, ru_of(mode).size };
    rates.n_ss = std::clamp(mode.streams, 1, max_streams);
    rates.symbol_ns = he_period_ns + mode.guard_ns;
    return rates;
}

symbol_layout he_layout(const phy_mode& mode, int first_symbol)
{
    const resource_unit ru = ru_of(mode);
    const ru_numbers numbers = numbers_of(mode);
    bit_order_rule rule{ numbers.n_sd, he_rates(mode).n_bpsc, mode.streams };
    rule.n_segments = std::max(1, ru.size / 996);
    rule.dcm = uses_dcm(mode);
    if (mode.coding == fec_coding::bcc) {
        rule.n_col = numbers.n_col;
        rule.n_rot = numbers.n_rot;
    } else {
        rule.d_tm = numbers.distance;
    }
    return { mode.format == ppdu_format::eht ? &eht_tones(mode.bandwidth)
                                             : &ru_tones(mode.bandwidth, ru),
             &bit_order_for(rule),
             ru_pilots(ru.size, first_symbol),
             mode.stbc };
}

void validate_he_user(const phy_mode& mode)
{
    check_range("streams", mode.streams, 1, max_streams);
    check_range("bss_color", mode.bss_color, 0, 63);
    check_range("sta_id", mode.sta_id, 0, 2047);
    if (mode.coding != fec_coding::bcc) {
        return;
    }
    const char* const advice = ", which needs coding \"ldpc\": \"bcc\" goes up to ";
    if (ru_of(mode).size > 242) {
        refuse(mode.ru_size != 0 ? "ru_size is " : "bandwidth is ",
               mode.ru_size != 0 ? mode.ru_size : mode.bandwidth,
               advice,
               "20 MHz, or 242 tones");
    }
    if (he_rates(mode).n_bpsc > 8) {
        refuse("mcs is ", mode.mcs, advice, "mcs 9");
    }
    if (mode.streams > 4) {
        refuse("streams is ", mode.streams, advice, "4 streams");
    }
}

int ltf_and_guard_code(const phy_mode& mode, span<const std::pair<int, int>> pairs)
{
    return static_cast<int>(
        std::find(pairs.begin(), pairs.end(), std::pair(mode.ltf, mode.guard_ns)) -
        pairs.begin());
}

void check_ltf_and_guard(const phy_mode& mode, span<const std::pair<int, int>> pairs)
{
    if (ltf_and_guard_code(mode, pairs) < static_cast<int>(pairs.size())) {
        return;
    }
    std::vector<std::string> names;
    for (const auto& [ltf, guard_ns] : pairs) {
        names.push_back("(" + std::to_string(ltf) + ", " + std::to_string(guard_ns) +
                        ")");
    }
    std::sort(names.begin(), names.end());
    refuse("ltf and guard_ns are (",
           mode.ltf,
           ", ",
           mode.guard_ns,
           "), but must be ",
           alternatives(names));
}

data_extent data_extent::moved(int segments, int m) const
{
    const int next = a + segments;
    return next > 4   ? data_extent{ n_sym + m, 1 }
           : next < 1 ? data_extent{ n_sym - m, 4 }
                      : data_extent{ n_sym, next };
}

data_extent initial_extent(int apep, const phy_mode& mode)
{
    const int m = mode.m_stbc();
    const symbol_bits data = data_bits_of(mode);
    const int last_bit = service_bits + 8 * apep + tail_of(mode) - 1;
    return { m * (last_bit / (m * data.whole) + 1),
             std::min(4, last_bit % (m * data.whole) / (m * data.segment) + 1) };
}

bool needs_extra_segment(data_extent initial, const phy_mode& mode)
{
    return mode.coding == fec_coding::ldpc &&
           codewords_within(initial, mode).extra_symbol;
}

data_sizes he_sizes(data_extent sent, bool extra_segment, const phy_mode& mode)
{
    const int m = mode.m_stbc();
    const symbol_bits coded = coded_bits_of(mode);
    data_sizes s;
    s.coding = mode.coding;
    s.n_cbps = coded.whole;
    s.n_sym = sent.n_sym;
    s.scrambler_degree = mode.scrambler_degree();
    if (sent.n_sym == 0) {
        return s;
    }
    // With BCC, an extra segment that another user needs holds more data.
    const bool is_ldpc = mode.coding == fec_coding::ldpc;
    const data_extent filled = is_ldpc && extra_segment ? sent.moved(-1, m) : sent;
    const int n_data = data_bits_of(mode).within(filled, m);
    s.psdu_length = (n_data - service_bits - tail_of(mode)) / 8;
    check_range("the PSDU's length", s.psdu_length, 1, std::numeric_limits<int>::max());
    s.post_fec = { m,
                   coded.whole - coded.in_last(sent.a),
                   !is_ldpc && coded.whole % 2 == 1 };
    if (is_ldpc) {
        ldpc_parameters& p = s.ldpc = codewords_within(filled, mode);
        const int surplus = p.n_punc - p.n_rep + p.n_avbits - coded.within(sent, m);
        p.n_avbits = coded.within(sent, m);
        p.n_punc = std::max(0, surplus);
        p.n_rep = std::max(0, -surplus);
        p.extra_symbol = extra_segment;
        p.n_cbps = s.n_cbps;
        p.n_sym = s.n_sym;
        return s;
    }
    s.encoders = he_rates(mode).encoders();
    s.tail_start = n_data - bcc_tail_bits;
    s.bcc.n_pld = service_bits + 8 * s.psdu_length;
    s.bcc.n_tail = bcc_tail_bits;
    s.bcc.n_pad = s.tail_start - s.bcc.n_pld;
    s.bcc.n_sym = s.n_sym;
    s.bcc.n_avbits = static_cast<int>(bcc_coded_size(n_data, s.encoders.rate));
    return s;
}

} // namespace gr::wlan
