// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/vht/vht_tones.h"

#include "formats/ht/ht_tones.h"
#include "formats/legacy_preamble.h"
#include "formats/signal_symbols.h"

namespace gr::wlan {
namespace {

//! An 80 MHz plan on each side of the centre.
tone_plan twice(const tone_plan& half)
{
    const auto both = [&](const std::vector<int>& indices) {
        std::vector<int> tones;
        for (const int first : { -half.size, 0 }) {
            for (const int index : indices) {
                tones.push_back(first + index);
            }
        }
        return tones;
    };
    return { 2 * half.size, both(half.used), both(half.pilots) };
}

} // namespace

const tone_plan& vht_tones(int bandwidth)
{
    static const tone_plan at_80 = tone_plan::symmetric(256, 2, 122, { 11, 39, 75, 103 });
    static const tone_plan at_160 = twice(at_80);
    return bandwidth <= 40 ? ht_tones(bandwidth) : bandwidth == 80 ? at_80 : at_160;
}

const spectrum& vht_ltf_sequence(int bandwidth)
{
    static const std::string part = std::string(lower_ltf_signs) + "+" + upper_ltf_signs;
    static const std::string half = part + "---++-+-++-" + part;
    static const std::string whole = half + "+-+-000+--+" + half;
    static const spectrum at_80 = centred_signs(256, whole);
    static const spectrum at_160 = centred_signs(512, whole + "00000000000" + whole);
    return bandwidth <= 40   ? ht_ltf_sequence(bandwidth)
           : bandwidth == 80 ? at_80
                             : at_160;
}

symbol_layout vht_layout(int bandwidth, const mode_rates& rates, fec_coding coding)
{
    struct segment {
        int n_col;
        int n_rot;      //!< Up to four streams.
        int n_rot_many; //!< Above four.
        int d_tm;
        std::string_view pilots;
    };
    static constexpr segment segments[] = { { 13, 11, 6, 4, "+++-" },
                                            { 18, 29, 13, 6, "+++--+" },
                                            { 26, 58, 28, 9, "+++--+++" } };
    const segment& each = segments[std::min(width_code(bandwidth), 2)];
    bit_order_rule rule{ rates.n_sd, rates.n_bpsc, rates.n_ss };
    rule.n_segments = bandwidth == 160 ? 2 : 1;
    if (coding == fec_coding::bcc) {
        rule.n_col = each.n_col;
        rule.n_rot = rates.n_ss <= 4 ? each.n_rot : each.n_rot_many;
        rule.n_es = rates.n_es;
    } else {
        rule.d_tm = each.d_tm;
    }
    return { &vht_tones(bandwidth),
             &bit_order_for(rule),
             { { &each.pilots, 1 }, true, 4 } };
}

} // namespace gr::wlan
