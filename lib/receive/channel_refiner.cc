// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/channel_refiner.h"

#include "ofdm/mapper.h"

#include <algorithm>

namespace gr::wlan {
namespace {

//! The estimate from the preamble weighs as much as this many data symbols.
constexpr float preamble_weight = 4;
//! A symbol matches if it differs by less than this many times the noise.
constexpr float most_mismatch = 1.8F;

//! The data tones of each space-time stream in symbol \p index.
std::array<tone_row, 2> sent_tones(stream_mapper& mapper, const phy_mode& mode, int index)
{
    std::array<tone_row, 2> sent{};
    const constellation& points = constellation_for(mode.n_bpsc());
    mapper.map(index, points, sent[0].data());
    if (mode.stbc > 0) {
        mapper.map(index ^ 1, points, sent[1].data());
        for (gr_complex& tone : sent[1]) {
            tone = std::conj(index % 2 == 0 ? -tone : tone);
        }
    }
    return sent;
}

} // namespace

bool channel_refiner::refine(const decoded_data& data,
                             const phy_mode& mode,
                             span<const demapper::symbol> symbols,
                             channel_estimate& channel)
{
    // Where most codewords failed, a second try would only cost as much again.
    const std::size_t n_failed =
        std::count_if(data.codewords.begin(),
                      data.codewords.end(),
                      [](const ldpc_status& word) { return !word.ok; });
    if (data.scrambler_seed == 0 || 3 * n_failed > 2 * data.codewords.size() + 1) {
        return false;
    }
    stream_mapper mapper(d_encoder.encode(data.psdu, mode, data.scrambler_seed), mode, 0);
    const std::vector<int>& tones = data_plan(mode).data;
    const float limit = most_mismatch * channel.noise *
                        static_cast<float>(tones.size() * channel.branches.size());
    auto& response = channel.response;
    std::array<tone_row, 2> pulls{};
    std::array<std::array<float, 128>, 2> weights{};
    std::size_t matched = 0;
    for (std::size_t index = 0; index < symbols.size(); ++index) {
        const auto sent = sent_tones(mapper, mode, static_cast<int>(index));
        tone_row errors{};
        for (const int first : channel.branches) {
            for (const int tone : tones) {
                const int i = first + tone;
                errors[i] = times(symbols[index].tones[i], symbols[index].turn) -
                            times(response[0][i], sent[0][tone]) -
                            times(response[1][i], sent[1][tone]);
            }
        }
        if (energy_of(errors.data(), errors.size()) > limit) {
            continue;
        }
        ++matched;
        for (int stream = 0; stream < mode.n_sts(); ++stream) {
            for (const int first : channel.branches) {
                for (const int tone : tones) {
                    const int i = first + tone;
                    pulls[stream][i] += times_conj(errors[i], sent[stream][tone]);
                    weights[stream][i] += std::norm(sent[stream][tone]);
                }
            }
        }
    }
    if (matched < 2 || 4 * matched < symbols.size()) {
        return false;
    }
    for (int stream = 0; stream < mode.n_sts(); ++stream) {
        for (std::size_t i = 0; i < pulls[stream].size(); ++i) {
            response[stream][i] +=
                pulls[stream][i] / (weights[stream][i] + preamble_weight);
        }
    }
    return true;
}

} // namespace gr::wlan
