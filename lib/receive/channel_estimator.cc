// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/channel_estimator.h"

#include "receive/channel_smoother.h"

#include <algorithm>

namespace gr::wlan {
namespace {

// In steps of 50 ns from time zero.
constexpr int l_ltf_guard_end = 192;
constexpr int ht_ltf_guard_end = 656;
constexpr int ht_ltf_centre = ht_ltf_guard_end + 32;

//! \p received over the signs \p sent, in each of the \p branches; 0 elsewhere.
tone_row measured_response(const tone_row& received,
                           span<const gr_complex> sent,
                           const std::vector<int>& branches)
{
    tone_row response{};
    for (const int first : branches) {
        for (std::size_t i = 0; i < sent.size(); ++i) {
            response[first + i] = times_conj(received[first + i], sent[i]);
        }
    }
    return response;
}

} // namespace

channel_estimator::channel_estimator(symbol_reader& reader)
    : d_reader(reader), d_finder(reader.size())
{
}

//! At 40 MS/s, keeps the halves in which the two symbols of L-LTF agree.
void channel_estimator::choose_branches(const tone_row& first, const tone_row& second)
{
    const float lower = inner_product(&first[0], &second[0], 64).real();
    const float upper = inner_product(&first[64], &second[64], 64).real();
    const int weak = lower < upper ? 0 : 64;
    const float least =
        std::max(0.03F * std::max(lower, upper), 0.15F * energy_of(&first[weak], 64));
    if (std::min(lower, upper) < least) {
        d_estimate.branches = { 64 - weak };
    } else {
        d_estimate.branches = { 0, 64 };
    }
}

tone_row channel_estimator::legacy_mean() const
{
    tone_row mean = d_sum;
    for (gr_complex& tone : mean) {
        tone *= 1 / static_cast<float>(d_count);
    }
    return mean;
}

void channel_estimator::smooth(tone_row& response,
                               const tone_plan& plan,
                               float noise) const
{
    for (const int first : d_estimate.branches) {
        smoother_for(plan).smooth(
            &response[first], noise, d_estimate.profile, d_reader.size());
    }
}

void channel_estimator::read_l_ltf()
{
    // The double guard holds every path within 0.8 us of the strongest, on either side.
    const int size = d_reader.size();
    const int time = d_reader.samples(l_ltf_guard_end);
    const tone_row first = d_reader.read(time, size / 4);
    const tone_row second = d_reader.read(time + size, size / 4);
    d_estimate.branches = { 0 };
    if (size == 128) {
        choose_branches(first, second);
    }
    d_sum = measured_response(first, l_ltf_sequence(), d_estimate.branches);
    d_count = 1;
    d_estimate.noise_count = 0;
    d_estimate.mean_time = time + size / 2.0;
    add_known(second, l_ltf_sequence().data(), d_estimate.mean_time + size);
    estimate_legacy();
}

void channel_estimator::estimate_legacy()
{
    const float noise = d_estimate.noise / static_cast<float>(d_count);
    tone_row& response = d_estimate.response[0];
    response = legacy_mean();
    d_estimate.profile.paths.clear();
    d_finder.find(response, noise, d_estimate.profile);
    smooth(response, legacy_plan(), noise);
}

void channel_estimator::improve_if_weak()
{
    const auto n_tone = static_cast<float>(52 * d_estimate.branches.size());
    const float energy = energy_of(d_estimate.response[0].data(), d_reader.size());
    if (energy < 3 * n_tone * d_estimate.noise) {
        estimate_legacy();
    }
}

void channel_estimator::add_known(const tone_row& received,
                                  const gr_complex* sent,
                                  double time)
{
    const int size = d_reader.size();
    const tone_row seen = measured_response(received, { sent, 64 }, d_estimate.branches);
    const gr_complex turn = direction(inner_product(seen.data(), d_sum.data(), size));
    const auto earlier = static_cast<float>(d_count++);
    tone_row surprise;
    for (int i = 0; i < size; ++i) {
        const gr_complex turned = times(d_sum[i], turn);
        surprise[i] = seen[i] - turned * (1 / earlier);
        d_sum[i] = turned + seen[i];
    }
    d_estimate.add_noise(energy_of(surprise.data(), size) * earlier / (earlier + 1),
                         52 * static_cast<int>(d_estimate.branches.size()));
    d_estimate.mean_time += (time - d_estimate.mean_time) / d_count;
}

void channel_estimator::finish(const phy_mode& mode)
{
    if (mode.is_ht()) {
        finish_ht(mode);
        return;
    }
    d_estimate.response[0] = legacy_mean();
    smooth(d_estimate.response[0],
           legacy_plan(),
           d_estimate.noise / static_cast<float>(d_count));
}

//! HT is never duplicated: it fills the channel, or the stronger half.
void channel_estimator::place_ht_plan(const phy_mode& mode)
{
    if (mode.bandwidth == 40) {
        d_estimate.branches = { 0 };
    } else if (d_estimate.branches.size() == 2) {
        const bool lower = energy_of(&d_sum[0], 64) > energy_of(&d_sum[64], 64);
        d_estimate.branches = { lower ? 0 : 64 };
    }
}

//! Leaves each stream's response as measured, and without its cyclic shift.
void channel_estimator::read_ht_ltf(const phy_mode& mode, int advance)
{
    auto& [first, second] = d_estimate.response;
    for (int index = 0; index < mode.n_sts(); ++index) {
        const int time = d_reader.samples(ht_ltf_guard_end + 80 * index);
        d_estimate.response[index] = measured_response(d_reader.read(time, advance),
                                                       ht_ltf_sequence(mode.bandwidth),
                                                       d_estimate.branches);
    }
    if (mode.stbc == 1) {
        // The first HT-LTF holds the sum of the two, and the second their difference.
        const tone_row unshift =
            advancing_ramp(d_reader.size(), d_reader.samples(ht_cyclic_shift(1) / 50));
        for (int i = 0; i < d_reader.size(); ++i) {
            const gr_complex sum = first[i] + second[i];
            first[i] = (first[i] - second[i]) * 0.5F;
            second[i] = times(sum, unshift[i]) * 0.5F;
        }
    }
}

/*!
 * Adds the five legacy symbols to the one HT-LTF, if they went through the same channel.
 * They do not where the sender shifts or steers several antennas.
 */
bool channel_estimator::merge_legacy(const tone_plan& plan)
{
    const int size = d_reader.size();
    const float noise = d_estimate.noise;
    tone_row& response = d_estimate.response[0];
    const auto count = static_cast<float>(d_count);
    // Both fields have the same power, spread over different numbers of tones.
    const float ratio = std::sqrt(52.0F * static_cast<float>(plan.size) / 64 /
                                  static_cast<float>(plan.n_tone()));
    const gr_complex scale =
        ratio / count * direction(inner_product(response.data(), d_sum.data(), size));
    float difference = 0;
    float n_shared = 0;
    for (int i = 0; i < size; ++i) {
        if (d_sum[i] != gr_complex() && response[i] != gr_complex()) {
            difference += std::norm(response[i] - times(d_sum[i], scale));
            ++n_shared;
        }
    }
    if (difference >= 1.6F * (1 + 1 / count) * noise * n_shared) {
        return false;
    }
    // The tones that only HT has would be far noisier than the rest, unless smoothed
    // first.
    const tone_row measured = response;
    smooth(response, plan, noise);
    for (int i = 0; i < size; ++i) {
        if (d_sum[i] != gr_complex() && measured[i] != gr_complex()) {
            response[i] = (measured[i] + count * times(d_sum[i], scale)) / (count + 1);
        }
    }
    smooth(response, plan, noise / (count + 1));
    d_estimate.mean_time +=
        (d_reader.samples(ht_ltf_centre) - d_estimate.mean_time) / (count + 1);
    return true;
}

void channel_estimator::finish_ht(const phy_mode& mode)
{
    const tone_plan& plan = ht_plan(mode.bandwidth);
    const int size = d_reader.size();
    delay_profile& profile = d_estimate.profile;
    place_ht_plan(mode);
    const int advance = profile.window_advance(size / 4);
    read_ht_ltf(mode, advance);
    if (mode.stbc == 0 && merge_legacy(plan)) {
        return;
    }

    // The legacy fields' cyclic shifts looked like paths, so the timing is found anew.
    const float noise = d_estimate.noise / static_cast<float>(mode.n_sts());
    profile.paths.clear();
    for (int stream = 0; stream < mode.n_sts(); ++stream) {
        d_finder.find(d_estimate.response[stream], noise, profile);
    }
    if (const int better = profile.window_advance(size / 4); better != advance) {
        read_ht_ltf(mode, better);
    }
    for (int stream = 0; stream < mode.n_sts(); ++stream) {
        smooth(d_estimate.response[stream], plan, noise);
    }
    if (mode.stbc == 1) {
        const tone_row shift =
            advancing_ramp(size, -d_reader.samples(ht_cyclic_shift(1) / 50));
        tone_row& second = d_estimate.response[1];
        kernels::multiply_scaled(second.data(), shift.data(), 1, second.data(), size);
    }
    d_estimate.mean_time = d_reader.samples(ht_ltf_centre + 40 * mode.stbc);
}

} // namespace gr::wlan
