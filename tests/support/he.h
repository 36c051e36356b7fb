// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/legacy_preamble.h"
#include "formats/ofdm_format.h"
#include "support/testing.h"

#include <gnuradio/wlan/formats/signal_fields.h>

/*! \file
 * Reading the headers of HE and EHT packets without a waveform.
 */

namespace gr::wlan::test {

//! The verdict of a receiver that sees these spectra, from L-SIG on, without noise.
inline header_verdict
verdict_on(const std::vector<spectrum>& sent, int l_length, int bandwidth)
{
    received_headers headers{ bandwidth, l_sig_bits(0, l_length), 0, l_length, {} };
    const int size = legacy_size * bandwidth / 20;
    headers.gains.assign(size, 1);
    header_verdict verdict{ 1 };
    while (verdict.symbols_needed > 0) {
        EXPECT_GT(verdict.symbols_needed, headers.symbols.size());
        EXPECT_LT(verdict.symbols_needed, 200);
        while (headers.symbols.size() < verdict.symbols_needed) {
            const spectrum& tones =
                sent[std::min(headers.symbols.size(), sent.size() - 1)];
            header_symbol& symbol = headers.symbols.emplace_back();
            symbol.turned = tones[legacy_tones().data[0]].real() == 0;
            for (int i = 0; i < size; ++i) {
                symbol.matched.resize(size)[i] = tones[i % tones.size()];
            }
        }
        verdict = read_headers(headers);
    }
    return verdict;
}

inline header_verdict verdict_on(const packet_plan& plan)
{
    std::vector<spectrum> sent;
    for (const packet_field& field : plan.fields) {
        if (field.kind == field_kind::signal) {
            sent.push_back(field.tones);
        }
    }
    return verdict_on(sent, plan.l_length, plan.bandwidth);
}

} // namespace gr::wlan::test
