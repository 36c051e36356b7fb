// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/delay_profile.h"

#include <algorithm>
#include <limits>

namespace gr::wlan {

int delay_profile::first_arrival() const
{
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
    const auto [first, last] =
        std::minmax_element(paths.begin(), paths.end(), [](const path& a, const path& b) {
            return a.delay < b.delay;
        });
    return (first->delay + last->delay) / 2.0;
}

int delay_profile::window_advance(int guard) const
{
    const auto length = static_cast<float>(guard);
    int best = 0;
    float least = std::numeric_limits<float>::max();
    for (int advance = -guard; advance <= 2 * guard; ++advance) {
        float cost = 0;
        for (const path& p : paths) {
            // Each sample outside the guard lets in as much of the next or last symbol.
            // The transmitter's window already blends the guard's first sample.
            const auto place = static_cast<float>(advance + p.delay);
            const float outside = std::max({ 0.0F, -place, place - length + 0.5F });
            // Among equals, leave most room for echoes too weak to be seen.
            const float off_centre = place / length - 0.35F;
            cost += p.power * (outside + 0.004F * off_centre * off_centre);
        }
        if (cost < least) {
            least = cost;
            best = advance;
        }
    }
    return best;
}

path_finder::path_finder(int size) : d_size(size), d_ifft(size) {}

void path_finder::find(const tone_row& response, float noise, delay_profile& profile)
{
    // The tones' order flips the sign of every second tap, in paths and lobes alike.
    const gr_complex* out = d_ifft.get_outbuf();
    std::transform(response.begin(),
                   response.begin() + d_size,
                   d_ifft.get_inbuf(),
                   [](gr_complex tone) { return tone == gr_complex() ? 0.0F : 1.0F; });
    d_ifft.execute();
    const float n_tone = std::max(1.0F, out[0].real());
    const int reach = d_size * 5 / 16;
    const int count = 2 * reach + 1;
    std::array<gr_complex, 2 * 81> lobes;
    for (int i = 0; i < 2 * count; ++i) {
        lobes[i] = out[(i - count) & (d_size - 1)] / n_tone;
    }

    std::copy_n(response.begin(), d_size, d_ifft.get_inbuf());
    d_ifft.execute();
    std::array<gr_complex, 81> left;
    std::array<gr_complex, 81> taps{};
    for (int i = 0; i < count; ++i) {
        left[i] = out[(i - reach) & (d_size - 1)];
    }

    float floor = 7 * noise * n_tone;
    int strongest = 0;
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
            strongest = best;
            floor = std::max(floor, 2e-4F * power);
        } else if (power <= floor) {
            break;
        }
        const gr_complex found = left[best];
        taps[best] += found;
        for (int i = 0; i < count; ++i) {
            left[i] -= times(found, lobes[count + i - best]);
        }
    }
    for (int i = 0; i < count; ++i) {
        if (i == strongest || taps[i] != gr_complex()) {
            profile.paths.push_back({ i - reach, std::norm(taps[i]) });
        }
    }
}

} // namespace gr::wlan
