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
    if (data.scrambler_seed == 0 ||
        static_cast<int>(data.psdu.size()) != user.sizes.psdu_length ||
        3 * n_failed > 2 * data.codewords.size() + 1) {
        return std::nullopt;
    }
    const symbol_layout& layout = user.layout;
    const int size = layout.tones->size;
    const int n_sts = layout.n_sts();
    data_sizes sizes = user.sizes;
    sizes.service = data.service;
    const packed_bits& coded =
        d_encoder.encode_field(data.psdu, sizes, data.scrambler_seed);
    std::vector<stream_mapper> mappers;
    mappers.reserve(n_sts);
    for (int stream = 0; stream < n_sts; ++stream) {
        mappers.emplace_back(coded, layout, stream);
    }

    d_learner.begin(layout, channel);
    tone_row sent(n_sts * size);
    std::size_t matched = 0;
    for (int index = 0; index < static_cast<int>(symbols.size()); ++index) {
        for (int stream = 0; stream < n_sts; ++stream) {
            mappers[stream].map(index, &sent[stream * size]);
            if (stream == 0 || !channel.summed_pilots) {
                layout.pilots.set(*layout.tones, stream, index, &sent[stream * size]);
            }
        }
        if (d_learner.compare(symbols[index], sent.data()).error <=
            most_mismatch * channel.noise.variance) {
            d_learner.accept();
            ++matched;
        }
    }
    if (matched < 2 || 4 * matched < symbols.size()) {
        return std::nullopt;
    }
    channel_estimate refined = channel;
    d_learner.correct(preamble_weight, refined);
    return refined;
}

} // namespace gr::wlan
