// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/channel_tracker.h"

#include "ofdm/mapper.h"
#include "receive/channel_estimator.h"

namespace gr::wlan {
namespace {

struct loop_settings {
    int shortest_run, longest_run; //!< In symbols.
    //! Alpha and beta: the shares of the prediction error for the response and its slope.
    float response_gain, slope_gain;
};

//! The error in one stream's response leaks into the measurement of the others. Only a
//! slower loop with longer runs is stable then.
loop_settings settings_for(int n_ss)
{
    return n_ss == 1 ? loop_settings{ 4, 16, 0.8F, 0.4F }
                     : loop_settings{ 4 * n_ss, 32, 0.6F, 0.15F };
}

/*!
 * Short runs follow a fast channel. Long ones average more noise, which keeps the faded
 * tones of a slow channel from slipping, and cost less.
 *
 * \param margin The points' squared distance over their error.
 * \param drift The channel's squared change during \p run, over the same error.
 */
int choose_run(const loop_settings& loop, int run, float margin, float drift)
{
    if (margin > 400 || drift < 0.02F) {
        return std::min(2 * run, loop.longest_run);
    }
    return margin < 100 && drift > 0.15F ? std::max(run / 2, loop.shortest_run) : run;
}

} // namespace

void channel_tracker::begin(const packet_plan& plan,
                            const user_plan& user,
                            const channel_estimate& channel,
                            int first)
{
    d_plan = &plan;
    d_user = &user;
    d_measured = d_channel = channel;
    d_slope.clear(d_channel.response.all().size());
    d_sent.clear(user.layout.n_sts() * user.layout.tones->size);
    d_learner.begin(user.layout, d_channel);
    d_turn = 1;
    d_phase_step = d_run_error = 0;
    d_index = first;
    d_in_run = 0;
    d_run = settings_for(user.layout.n_ss()).shortest_run;
}

//! Sets d_sent to the nearest points of the symbol at \p place among the \p points.
void channel_tracker::decide(const gr_complex* points, int place)
{
    const symbol_layout& layout = d_user->layout;
    const int size = layout.tones->size;
    const int n_bpsc = layout.order->n_bpsc;
    const float scale = 1 / std::sqrt(static_cast<float>(level_power(n_bpsc)));
    for (int sts = 0; sts < layout.n_sts(); ++sts) {
        const bool twin = layout.is_twin(sts);
        const gr_complex* from =
            points +
            ((twin ? place ^ 1 : place) * layout.n_ss() + layout.source_of(sts)) * size;
        const float real_scale = twin && place == 0 ? -scale : scale;
        const float imag_scale = n_bpsc == 1 ? 0 : twin ? -real_scale : real_scale;
        gr_complex* sent = &d_sent[sts * size];
        kernels::slice(
            from, (1 << (n_bpsc + 1) / 2) - 1, { real_scale, imag_scale }, sent, size);
        const bool own_pilots = sts == 0 || !d_channel.summed_pilots;
        layout.pilots.each(
            *layout.tones, sts, d_index + place, [&](int tone, float value) {
                sent[tone] = own_pilots ? value : 0;
            });
    }
}

bool channel_tracker::add(span<const tracked_symbol> symbols, const gr_complex* points)
{
    const int count = static_cast<int>(symbols.size());
    gr_complex match;
    for (int place = 0; place < count; ++place) {
        decide(points, place);
        const channel_learner::comparison found =
            d_learner.compare(symbols[place], d_sent.data());
        const auto n_tone = static_cast<float>(d_user->layout.tones->n_tone() *
                                               d_channel.branches.size());
        // A larger error means that another sender has interfered.
        if (found.error * n_tone < std::abs(found.match)) {
            d_learner.accept();
            match += gr_complex(found.match);
            d_run_error += found.error;
        }
    }
    const float phase = direction(match).imag();
    d_phase_step += 0.1F * phase;
    d_turn = direction(times(d_turn, { 1, -0.7F * phase - d_phase_step }));
    d_index += count;
    d_in_run += count;
    if (d_in_run < d_run) {
        return false;
    }
    predict();
    return true;
}

void channel_tracker::predict()
{
    const float error =
        std::max(d_run_error / static_cast<float>(d_in_run), d_measured.noise.variance);
    d_measured.response = d_channel.response;
    d_learner.correct(0.25F, d_measured);
    remove_data_shifts(*d_plan, d_measured);
    smooth_user(*d_user, error / static_cast<float>(d_in_run), d_measured);
    apply_data_shifts(*d_plan, d_measured);

    gr_complex* response = d_channel.response.all().data();
    const gr_complex* measured = d_measured.response.all().data();
    gr_complex* slope = d_slope.data();
    const loop_settings loop = settings_for(d_user->layout.n_ss());
    const auto run = static_cast<float>(d_run);
    for (int i = 0; i < d_slope.size(); ++i) {
        const gr_complex surprise = measured[i] - response[i];
        slope[i] += loop.slope_gain / run * surprise;
        response[i] += loop.response_gain * surprise;
    }
    const float all_error = error * static_cast<float>(d_user->layout.tones->n_tone() *
                                                       d_channel.branches.size());
    const auto levels = static_cast<float>(level_power(d_user->layout.order->n_bpsc));
    const int next_run =
        choose_run(loop,
                   d_run,
                   d_measured.response.energy() / (all_error * levels),
                   energy_of(slope, d_slope.size()) * run * run / all_error);
    const auto ahead = static_cast<float>(d_run + next_run) / 2;
    for (int i = 0; i < d_slope.size(); ++i) {
        response[i] += ahead * slope[i];
    }
    d_run = next_run;
    d_channel.noise.variance = error;
    d_learner.begin(d_user->layout, d_channel);
    d_in_run = 0;
    d_run_error = 0;
}

} // namespace gr::wlan
