// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/channel_interpolator.h"

#include "base/shared_table.h"
#include "kernels/filters.h"

#include <algorithm>
#include <tuple>

namespace gr::wlan {
namespace {

constexpr int n_neighbours = 12;

//! Spreads are in DFT periods, on either side of the middle. They double from this one,
constexpr double least_spread = 0.01;
//! up to this, which is 1.15 us with the tones of HE.
constexpr double most_spread = 0.09;
constexpr int n_spreads = 5;
//! Paths this much weaker than the strongest are expected anywhere in the widest spread.
constexpr double stray_power = 1e-3;

using neighbour_weights = std::array<gr_complex, n_neighbours>;

//! Solves for each of the last columns of a matrix whose square part is positive
//! definite.
void eliminate(std::vector<std::vector<double>>& rows)
{
    for (std::size_t pivot = 0; pivot < rows.size(); ++pivot) {
        const double scale = 1 / rows[pivot][pivot];
        for (double& value : rows[pivot]) {
            value *= scale;
        }
        for (std::size_t row = 0; row < rows.size(); ++row) {
            const double share = row == pivot ? 0 : rows[row][pivot];
            for (std::size_t column = 0; column < rows[row].size(); ++column) {
                rows[row][column] -= share * rows[pivot][column];
            }
        }
    }
}

//! The Wiener weights for neighbours at these \p distances, held to a sum of 1.
neighbour_weights
weights_for(const std::vector<int>& distances, double spread, double noise)
{
    const auto correlation = [&](int tones) {
        const auto sinc = [&](double width) {
            const double angle = 2 * M_PI * width * tones;
            return tones == 0 ? 1 : std::sin(angle) / angle;
        };
        return sinc(spread) + stray_power * sinc(most_spread);
    };
    const std::size_t count = distances.size();
    std::vector<std::vector<double>> rows(count);
    for (std::size_t i = 0; i < count; ++i) {
        for (const int other : distances) {
            rows[i].push_back(correlation(distances[i] - other));
        }
        rows[i][i] += noise;
        rows[i].insert(rows[i].end(), { correlation(distances[i]), 1 });
    }
    eliminate(rows);
    double sum = 0;
    double freedom = 0;
    for (const std::vector<double>& row : rows) {
        sum += row[count];
        freedom += row[count + 1];
    }
    neighbour_weights weights{};
    for (std::size_t i = 0; i < count; ++i) {
        weights[i] =
            static_cast<float>(rows[i][count] + (1 - sum) / freedom * rows[i][count + 1]);
    }
    return weights;
}

struct interpolation_table {
    //! Every step-th tone from `tone` on, each with neighbours one further up.
    struct run {
        int tone;
        int first; //!< The first tone's first neighbour, among the sounded tones.
        int weights;
        int count;
    };
    std::vector<run> runs;
    std::vector<neighbour_weights> weights;
};

interpolation_table make_table(const sounded_tones& sounded, double spread, double noise)
{
    std::vector<int> known = sounded.places();
    for (int& tone : known) {
        tone *= sounded.step;
    }
    const int n_known = static_cast<int>(known.size());
    const int count = std::min(n_neighbours, n_known);
    interpolation_table table;
    std::map<std::vector<int>, int> patterns;
    std::vector<int> by_phase = sounded.plan->used;
    std::stable_sort(by_phase.begin(), by_phase.end(), [&](int a, int b) {
        return a % sounded.step < b % sounded.step;
    });
    for (const int tone : by_phase) {
        const auto above = std::lower_bound(known.begin(), known.end(), tone);
        if (above != known.end() && *above == tone) {
            continue;
        }
        const int first =
            std::clamp<int>(above - known.begin() - count / 2, 0, n_known - count);
        std::vector<int> distances(count);
        for (int i = 0; i < count; ++i) {
            distances[i] = known[first + i] - tone;
        }
        const auto [pattern, is_new] = patterns.emplace(distances, patterns.size());
        if (is_new) {
            table.weights.push_back(weights_for(distances, spread, noise));
        }
        interpolation_table::run* last =
            table.runs.empty() ? nullptr : &table.runs.back();
        if (last != nullptr && last->weights == pattern->second &&
            last->first + last->count == first &&
            last->tone + last->count * sounded.step == tone) {
            ++last->count;
        } else {
            table.runs.push_back({ tone, first, pattern->second, 1 });
        }
    }
    return table;
}

//! The first and the last delay of the paths that are no strays.
std::pair<int, int> main_delays(const delay_profile& profile)
{
    float strongest = 0;
    std::pair<int, int> range;
    for (const delay_profile::path& path : profile.paths) {
        range = path.power > strongest ? std::pair(path.delay, path.delay) : range;
        strongest = std::max(strongest, path.power);
    }
    for (const delay_profile::path& path : profile.paths) {
        if (path.power > 3 * stray_power * strongest) {
            range = { std::min(range.first, path.delay),
                      std::max(range.second, path.delay) };
        }
    }
    return range;
}

//! kernels::filter_add() makes this many values at a time.
constexpr int filter_batch = 16;

} // namespace

const std::vector<int>& sounded_tones::places() const
{
    const std::vector<int>& all = pilots ? plan->used : plan->data;
    if (step == 1) {
        return all;
    }
    return shared_table(std::tuple(plan, step, pilots), [&] {
        std::vector<int> kept;
        for (const int tone : all) {
            if (tone % step == 0) {
                kept.push_back(tone / step);
            }
        }
        return kept;
    });
}

void interpolate_response(const gr_complex* coarse,
                          const sounded_tones& sounded,
                          float noise,
                          const delay_profile& profile,
                          int dft_size,
                          gr_complex* fine)
{
    const auto [first, last] = main_delays(profile);
    const int size = sounded.plan->size;
    const tone_row ramp = advancing_ramp(size, (first + last) / 2.0 * size / dft_size);
    const gr_complex* turns = ramp.data();
    const std::vector<int>& places = sounded.places();
    const int n_known = static_cast<int>(places.size());
    tone_row row(n_known + n_neighbours + filter_batch);
    gr_complex* centred = row.data();
    for (int i = 0; i < n_known; ++i) {
        const int tone = places[i] * sounded.step;
        centred[i] = times(coarse[places[i]], turns[tone]);
        fine[tone] = coarse[places[i]];
    }

    // The tables are made for a few spreads, and for every 10 dB of SNR.
    int doublings = 0;
    while (doublings + 1 < n_spreads &&
           least_spread * (1 << doublings) * dft_size < (last - first + 1) / 2.0) {
        ++doublings;
    }
    const float power = energy_of(centred, n_known) / static_cast<float>(n_known);
    int decades = 1;
    for (float level = 30 * noise; decades < 7 && level < power; level *= 10) {
        ++decades;
    }
    const auto key =
        std::tuple(sounded.plan, sounded.step, sounded.pilots, doublings, decades);
    const interpolation_table& table = shared_table(key, [&] {
        const double spread = std::min(least_spread * (1 << doublings), most_spread);
        return make_table(sounded, spread, std::pow(0.1, decades));
    });
    tone_row sums;
    gr_complex* sum = sums.resize(n_known + filter_batch);
    for (const interpolation_table::run& run : table.runs) {
        const int padded = (run.count + filter_batch - 1) / filter_batch * filter_batch;
        std::fill_n(sum, padded, 0);
        kernels::filter_add(centred + run.first,
                            table.weights[run.weights].data(),
                            n_neighbours,
                            sum,
                            padded);
        for (int i = 0, tone = run.tone; i < run.count; ++i, tone += sounded.step) {
            fine[tone] = times_conj(sum[i], turns[tone]);
        }
    }
}

} // namespace gr::wlan
