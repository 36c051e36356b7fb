// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/channel_learner.h"

namespace gr::wlan {

void channel_learner::begin(const symbol_layout& layout, const channel_estimate& channel)
{
    d_channel = &channel;
    d_plan = layout.tones;
    d_n_sts = layout.n_sts();
    const int n_branches = static_cast<int>(channel.branches.size());
    d_used.clear(d_plan->size);
    for (const int tone : d_plan->used) {
        d_used[tone] = 1;
    }
    d_errors.resize(n_branches * d_plan->size);
    d_predicted.resize(d_plan->size);
    d_conjugates.resize(d_n_sts * d_plan->size);
    d_pulls.clear(n_branches * d_n_sts * d_plan->size);
    d_weights.assign(d_n_sts * d_plan->size, 0);
}

channel_learner::comparison channel_learner::compare(const tracked_symbol& symbol,
                                                     const gr_complex* sent)
{
    const int size = d_plan->size;
    gr_complex* error = d_errors.data();
    gr_complex* predicted = d_predicted.data();
    gr_complex match;
    for (const branch& b : d_channel->branches) {
        kernels::multiply_scaled(d_channel->at(b, 0), sent, 1, predicted, size);
        for (int stream = 1; stream < d_n_sts; ++stream) {
            kernels::multiply_add(
                d_channel->at(b, stream), sent + stream * size, 1, predicted, size);
        }
        kernels::multiply_scaled(
            symbol.tones + b.place, d_used.data(), symbol.turn, error, size);
        match += inner_product(error, predicted, size);
        kernels::multiply_add(predicted, d_used.data(), -1, error, size);
        error += size;
    }
    std::transform(sent,
                   sent + d_conjugates.size(),
                   d_conjugates.begin(),
                   [](gr_complex x) { return std::conj(x); });
    const auto n_tone = static_cast<float>(d_plan->n_tone() * d_channel->branches.size());
    return { energy_of(d_errors.data(), d_errors.size()) / n_tone, match };
}

void channel_learner::accept()
{
    const int size = d_plan->size;
    const gr_complex* sent = d_conjugates.data();
    for (std::size_t i = 0; i < d_weights.size(); ++i) {
        d_weights[i] += std::norm(sent[i]);
    }
    gr_complex* pull = d_pulls.data();
    for (const gr_complex* error = d_errors.begin(); error != d_errors.end();
         error += size) {
        for (int stream = 0; stream < d_n_sts; ++stream, pull += size) {
            kernels::multiply_add(error, sent + stream * size, 1, pull, size);
        }
    }
}

//! Least squares for each tone: sum(error conj(sent)) / (sum |sent|^2 + prior).
void channel_learner::correct(float prior, channel_estimate& channel) const
{
    const int size = d_plan->size;
    const gr_complex* pull = d_pulls.data();
    for (const branch& b : channel.branches) {
        for (int stream = 0; stream < d_n_sts; ++stream, pull += size) {
            gr_complex* response = channel.at(b, stream);
            const float* weights = &d_weights[stream * size];
            for (int tone = 0; tone < size; ++tone) {
                response[tone] += pull[tone] * (1 / (weights[tone] + prior));
            }
        }
    }
}

} // namespace gr::wlan
