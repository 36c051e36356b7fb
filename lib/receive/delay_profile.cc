// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/delay_profile.h"

#include "ofdm/dft.h"

#include <algorithm>
#include <limits>

namespace gr::wlan {

void delay_profile::add(int delay, float power)
{
    for (path& known : paths) {
        if (known.delay == delay) {
            known.power += power;
            return;
        }
    }
    paths.push_back({ delay, power });
}

int delay_profile::first_arrival() const
{
    if (paths.empty()) {
        return 0;
    }
    float strongest = 0;
    for (const path& p : paths) {
        strongest = std::max(strongest, p.power);
    }
    int first = std::numeric_limits<int>::max();
    for (const path& p : paths) {
        if (p.power >= 0.2F * strongest) {
            first = std::min(first, p.delay);
        }
    }
    return first;
}

double delay_profile::centroid() const
{
    double moment = 0;
    double total = std::numeric_limits<float>::min();
    for (const path& p : paths) {
        moment += static_cast<double>(p.power) * p.delay;
        total += p.power;
    }
    return moment / total;
}

double delay_profile::midpoint() const
{
    if (paths.empty()) {
        return 0;
    }
    const auto [first, last] =
        std::minmax_element(paths.begin(), paths.end(), [](const path& a, const path& b) {
            return a.delay < b.delay;
        });
    return (first->delay + last->delay) / 2.0;
}

int delay_profile::window_advance(int guard) const
{
    if (paths.empty()) {
        return delay_profile{ { { 0, 1 } } }.window_advance(guard);
    }
    const auto length = static_cast<float>(guard);
    const auto cost_of = [&](int advance) {
        double cost = 0;
        for (const path& p : paths) {
            // Each sample outside the guard lets in as much of the next or last symbol.
            // The transmitter's window already blends the guard's first sample.
            const auto place = static_cast<float>(advance + p.delay);
            const float outside = std::max({ 0.0F, -place, place - length + 0.5F });
            // Among equals, leave most room for echoes too weak to be seen.
            const float off_centre = place / length - 0.35F;
            cost += p.power * (outside + 0.004F * off_centre * off_centre);
        }
        return cost;
    };
    // The cost is convex, so halving finds its least.
    int low = -guard;
    for (int high = 2 * guard; low < high;) {
        const int middle = low + (high - low) / 2;
        if (cost_of(middle + 1) < cost_of(middle)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void find_paths(span<const gr_complex> response,
                float noise,
                int reach,
                delay_profile& profile)
{
    // The tones' order flips the sign of every second tap, in paths and lobes alike.
    const int size = static_cast<int>(response.size());
    const int count = 2 * reach + 1;
    const dft inverse = dft::inverse(size);
    tone_row rows[3];
    gr_complex* in = rows[0].resize(2 * size);
    gr_complex* out = in + size;
    gr_complex* lobes = rows[1].resize(2 * count);
    gr_complex* left = rows[2].resize(2 * count);
    gr_complex* taps = left + count;

    std::transform(response.begin(), response.end(), in, [](gr_complex tone) {
        return tone == gr_complex() ? 0.0F : 1.0F;
    });
    inverse(in, out);
    const float n_tone = std::max(1.0F, out[0].real());
    for (int i = 0; i < 2 * count; ++i) {
        lobes[i] = out[(i - count) & (size - 1)] / n_tone;
    }
    inverse(response.data(), out);
    for (int i = 0; i < count; ++i) {
        left[i] = out[(i - reach) & (size - 1)];
        taps[i] = 0;
    }

    float floor = 7 * noise * n_tone;
    for (int round = 0; round < 2 * reach; ++round) {
        int best = 0;
        float power = 0;
        for (int i = 0; i < count; ++i) {
            if (std::norm(left[i]) > power) {
                power = std::norm(left[i]);
                best = i;
            }
        }
        if (round == 0) {
            floor = std::max(floor, 2e-4F * power);
        }
        if (power <= floor) {
            break;
        }
        const gr_complex found = left[best];
        taps[best] += found;
        for (int i = 0; i < count; ++i) {
            left[i] -= times(found, lobes[count + i - best]);
        }
    }
    for (int i = 0; i < count; ++i) {
        if (taps[i] != gr_complex()) {
            profile.add(i - reach, std::norm(taps[i]));
        }
    }
}

} // namespace gr::wlan
