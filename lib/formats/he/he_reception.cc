// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_reception.h"

#include "formats/legacy_preamble.h"
#include "formats/signal_symbols.h"

namespace gr::wlan {
namespace {

constexpr int common_header_bits = 42;

//! Whether L-SIG's four extra tones have half of the mean tone's power or more. A non-HT
//! packet leaves them empty.
bool has_extra_tones(const received_headers& headers)
{
    float extra = 0;
    float all = 0;
    for (std::size_t tone = 0; tone < headers.gains.size(); ++tone) {
        all += headers.gains[tone];
        extra += headers.gains[tone] * std::norm(l_sig_extra_tones()[tone % legacy_size]);
    }
    return extra / 4 > 0.5F * all / 56;
}

header_verdict verdict_behind_rl_sig(const received_headers& headers,
                                     he_header_reader read)
{
    const int n_read = static_cast<int>(headers.symbols.size());
    if (n_read < common_header_symbols) {
        return more_he_symbols(common_header_symbols);
    }
    signal_format format;
    format.repeated = headers.l_length % 3 == 2 && headers.symbols[3].turned;
    if (format.repeated && n_read < common_header_symbols + 2) {
        return more_he_symbols(common_header_symbols + 2);
    }
    const auto bits =
        decode_blocks(headers, format, common_header_bits + block_check_bits)
            .read(0, common_header_bits);
    try {
        return bits ? read(headers, *bits, format.repeated)
                    : header_verdict{ 0, loss::bad_header };
    } catch (const std::invalid_argument&) {
        return { 0, loss::bad_header };
    }
}

} // namespace

header_verdict more_he_symbols(int n_symbols, bool bpsk)
{
    header_verdict verdict{ static_cast<std::size_t>(n_symbols) };
    verdict.extra_tones = l_sig_extra_tones();
    verdict.bpsk = bpsk;
    return verdict;
}

header_verdict accept_he_plan(packet_plan plan)
{
    header_verdict verdict;
    // RL-SIG and the field behind it, on the tones of L-LTF.
    for (int symbol = 1; symbol < common_header_symbols; ++symbol) {
        spectrum& sent = verdict.sent.emplace_back(legacy_size);
        for (const int tone : legacy_tones().used) {
            sent[tone] = plan.fields[2 + symbol].tones[tone];
        }
    }
    verdict.plan = std::make_shared<const packet_plan>(std::move(plan));
    return verdict;
}

std::optional<header_verdict> read_he_headers(const received_headers& headers,
                                              he_header_reader read)
{
    if (headers.l_mcs != 0) {
        return std::nullopt;
    }
    if (headers.symbols.size() < 2) {
        return header_verdict{ 2 };
    }
    if (!repeats_l_sig(headers)) {
        return std::nullopt;
    }
    header_verdict verdict = verdict_behind_rl_sig(headers, read);
    if (verdict.refusal && !has_extra_tones(headers)) {
        // By a rare chance, the first data symbol at 6 Mb/s is the same as L-SIG.
        verdict.plan = plan_of(headers.l_length, phy_mode::non_ht(0, headers.bandwidth));
        std::swap(verdict.doubt, verdict.refusal);
    }
    return verdict;
}

} // namespace gr::wlan
