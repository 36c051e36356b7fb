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

} // namespace

std::optional<channel_estimate>
channel_refiner::refine(const user_plan& user,
                        const decoded_data& data,
                        span<const tracked_symbol> symbols,
                        const channel_estimate& channel)
{
    // Where most codewords failed, a second try would only cost as much again.
    const std::size_t n_failed =
        std::count_if(data.codewords.begin(),
                      data.codewords.end(),
                      [](const ldpc_status& word) { return !word.ok; });
    if (data.scrambler_seed == 0 || 3 * n_failed > 2 * data.codewords.size() + 1) {
        return std::nullopt;
    }
    const symbol_layout& layout = user.layout;
    const std::vector<int>& tones = layout.tones->data;
    const int size = layout.tones->size;
    const int n_sts = layout.n_sts();
    const int n_branches = static_cast<int>(channel.branches.size());
    const packed_bits& coded =
        d_encoder.encode_field(data.psdu, user.sizes, data.scrambler_seed);
    std::vector<stream_mapper> mappers;
    mappers.reserve(n_sts);
    for (int stream = 0; stream < n_sts; ++stream) {
        mappers.emplace_back(coded, layout, stream);
    }

    const float limit = most_mismatch * channel.noise.variance *
                        static_cast<float>(tones.size() * n_branches);
    spectrum sent(n_sts * size);
    spectrum errors(n_branches * size);
    spectrum pulls(n_branches * n_sts * size);
    std::vector<float> weights(sent.size(), preamble_weight);
    std::size_t matched = 0;
    for (std::size_t index = 0; index < symbols.size(); ++index) {
        for (int stream = 0; stream < n_sts; ++stream) {
            mappers[stream].map(static_cast<int>(index), &sent[stream * size]);
        }
        float mismatch = 0;
        for (int i = 0; i < n_branches; ++i) {
            const gr_complex* received = symbols[index].tones + channel.branches[i].place;
            gr_complex* error = &errors[i * size];
            for (int tone = 0; tone < size; ++tone) {
                error[tone] = times(received[tone], symbols[index].turn);
            }
            for (int stream = 0; stream < n_sts; ++stream) {
                const gr_complex* response = channel.at(channel.branches[i], stream);
                for (int tone = 0; tone < size; ++tone) {
                    error[tone] -= times(response[tone], sent[stream * size + tone]);
                }
            }
            for (const int tone : tones) {
                mismatch += std::norm(error[tone]);
            }
        }
        if (mismatch > limit) {
            continue;
        }
        ++matched;
        for (std::size_t point = 0; point < sent.size(); ++point) {
            weights[point] += std::norm(sent[point]);
        }
        for (int row = 0; row < n_branches * n_sts; ++row) {
            const gr_complex* error = &errors[row / n_sts * size];
            const gr_complex* points = &sent[row % n_sts * size];
            for (int tone = 0; tone < size; ++tone) {
                pulls[row * size + tone] += times_conj(error[tone], points[tone]);
            }
        }
    }
    if (matched < 2 || 4 * matched < symbols.size()) {
        return std::nullopt;
    }
    channel_estimate refined = channel;
    for (int row = 0; row < n_branches * n_sts; ++row) {
        gr_complex* response = refined.at(channel.branches[row / n_sts], row % n_sts);
        for (const int tone : tones) {
            response[tone] +=
                pulls[row * size + tone] / weights[row % n_sts * size + tone];
        }
    }
    return refined;
}

} // namespace gr::wlan
