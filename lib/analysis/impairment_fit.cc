// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/impairment_fit.h"

#include "analysis/line_fit.h"
#include "ofdm/phasors.h"

#include <algorithm>
#include <numeric>

namespace gr::wlan {
namespace {

//! The prior standard deviation of the clock error, and the largest error allowed.
constexpr double usual_clock_error = 30e-6, largest_clock_error = 500e-6;
constexpr float largest_image = 0.5F;

//! Shrinks a measured clock error towards 0 by its variance: the MAP estimate. In a short
//! packet the measurement is mostly noise, and correcting for it would add to the EVM.
double credible(const mean_value& error)
{
    const double prior = 1 / (usual_clock_error * usual_clock_error);
    return std::clamp(
        error.sum / (error.weight + prior), -largest_clock_error, largest_clock_error);
}

//! The mean of the data tones. It is far from 0 where only some RUs are in use.
double centre_tone(const tone_grid& grid)
{
    mean_value centre;
    for (const user_tones& user : grid.users) {
        for (const int i : user.data) {
            centre.add(grid.tone(i), user.n_sts);
        }
    }
    return centre.value();
}

//! Sets the clock error, and keeps the frequency of the tones in use as it was.
void set_clock_error(tone_reader& reader, double error)
{
    const double per_error = 2 * M_PI / (reader.grid->size * reader.oversample);
    reader.clock.frequency -=
        (error - reader.clock.error) * per_error * centre_tone(*reader.grid);
    reader.clock.error = error;
}

gr_complex bounded_image(gr_complex image)
{
    return std::abs(image) <= largest_image ? image : gr_complex();
}

/*!
 * Estimates the carrier and clock errors from each pilot's phase change between symbols.
 * The part common to all pilots is the carrier's, and the slope over the tones is the
 * clock's. The lag grows fourfold in each round, so that the phase never wraps.
 */
void follow_pilots(tone_reader& reader, const plain_channel& channel, double snr)
{
    const tone_grid& grid = *reader.grid;
    const tone_block spectra = reader.read_data();
    const int n_symbols = static_cast<int>(grid.origins_ns.size());
    std::vector<int> pilots;
    for (const user_tones& user : grid.users) {
        pilots.insert(pilots.end(), user.pilots.begin(), user.pilots.end());
    }
    const int n_pilots = static_cast<int>(pilots.size());
    tone_block matched(n_symbols, 1, n_pilots);
    tone_block expected(1, spectra.rows(), grid.size);
    for (int symbol = 0; symbol < n_symbols; ++symbol) {
        channel.predict_pilots(symbol, expected);
        for (int input = 0; input < spectra.rows(); ++input) {
            for (int p = 0; p < n_pilots; ++p) {
                matched(symbol, 0)[p] += times_conj(spectra(symbol, input)[pilots[p]],
                                                    expected(0, input)[pilots[p]]);
            }
        }
    }

    // Tone k turns by frequency + k slope in a sample.
    double frequency = 0;
    double slope = 0;
    double slope_weight = 0;
    const int longest = 2 * n_symbols / 3;
    for (int lag = 1, last = 0; last < longest;
         last = lag, lag = std::min(4 * lag, longest)) {
        std::vector<gr_complexd> turns(n_pilots);
        mean_value time;
        for (int symbol = lag; symbol < n_symbols; ++symbol) {
            const double gap = reader.samples_in(grid.origins_ns[symbol] -
                                                 grid.origins_ns[symbol - lag]);
            time.add(gap);
            for (int p = 0; p < n_pilots; ++p) {
                turns[p] +=
                    times(times_conj(matched(symbol, 0)[p], matched(symbol - lag, 0)[p]),
                          phasor(-gap * (frequency + slope * grid.tone(pilots[p]))));
            }
        }
        const gr_complexd common =
            std::accumulate(turns.begin(), turns.end(), gr_complexd());
        line_fit phases;
        for (int p = 0; p < n_pilots; ++p) {
            phases.add(grid.tone(pilots[p]),
                       std::arg(times_conj(turns[p], common)),
                       std::abs(turns[p]));
        }
        frequency += (std::arg(common) + phases.at(0)) / time.value();
        slope += phases.slope() / time.value();
        slope_weight = snr * n_pilots * phases.variance() * time.sum * time.value();
    }
    const double per_error = 2 * M_PI / (grid.size * reader.oversample);
    mean_value error;
    error.add(slope / per_error, slope_weight * per_error * per_error);
    reader.clock.frequency += frequency + slope * centre_tone(grid);
    set_clock_error(reader, credible(error));
}

//! The nearest points, and zeros where a stream has no data.
tone_block nearest_points(const tone_grid& grid, const equalized_run& run)
{
    tone_block ideal(run.n_symbols, grid.n_chains, grid.size);
    for (int symbol = 0; symbol < run.n_symbols; ++symbol) {
        for (const user_tones& user : grid.users) {
            for (int stream = 0; stream < user.n_sts; ++stream) {
                for (const int i : user.data) {
                    ideal(symbol, stream)[i] =
                        user.nearest(run.points(symbol, stream)[i]);
                }
            }
        }
    }
    return ideal;
}

//! Divides each data tone by its least-squares gain against the \p ideal points.
void divide_by_gains(const tone_grid& grid, const tone_block& ideal, equalized_run& run)
{
    for (const user_tones& user : grid.users) {
        for (int stream = 0; stream < user.n_sts; ++stream) {
            for (const int i : user.data) {
                gr_complex match;
                float energy = 0;
                for (int symbol = 0; symbol < run.n_symbols; ++symbol) {
                    match += times_conj(run.points(symbol, stream)[i],
                                        ideal(symbol, stream)[i]);
                    energy += std::norm(ideal(symbol, stream)[i]);
                }
                const gr_complex inverse =
                    std::conj(match) * (energy / std::max(std::norm(match), 1e-12F));
                for (int symbol = 0; symbol < run.n_symbols; ++symbol) {
                    gr_complex& point = run.points(symbol, stream)[i];
                    point = times(point, inverse);
                }
            }
        }
    }
}

/*!
 * Least-squares fits to the error vectors that remain after equalisation:
 *
 * - the clock error, from how the phase slope over the tones grows with time;
 * - the frequency error, from how the common phase grows with time;
 * - the IQ image, from the correlation of each tone's error with its mirror tone's point.
 */
struct residual_fit {
    std::vector<weighted_mean<gr_complexd>> images;
    mean_value drift; //!< Radians for each tone and sample.
    mean_value turn;  //!< Radians for each sample.
    mean_value noise;

    void add(const tone_reader& reader,
             const symbol_run& where,
             const tone_block& spectra,
             const iq_images& assumed)
    {
        const tone_grid& grid = *reader.grid;
        equalized_run run(reader, where, spectra, assumed);
        tone_block ideal = nearest_points(grid, run);
        // The fit is made with the image put back, or the training's noise would bias it.
        for (int symbol = 0; symbol < run.n_symbols; ++symbol) {
            for (int chain = 0; chain < grid.n_chains; ++chain) {
                grid.add_image(chain, assumed[chain], 1, ideal(symbol, chain));
                grid.add_image(chain, assumed[chain], 1, run.points(symbol, chain));
            }
        }
        divide_by_gains(grid, ideal, run);
        line_fit slopes;
        line_fit common;
        double phase = 0;
        for (int symbol = 0; symbol < run.n_symbols; ++symbol) {
            const double time =
                reader.samples_in(grid.origins_ns[where.first() + symbol]);
            const auto [gain, phases] = subtract_points(grid, ideal, run, symbol);
            slopes.add(time, phases.slope(), phases.weight() * phases.variance());
            phase += std::remainder(
                std::arg(times_conj(gain, run.corrections[symbol])) - phase, 2 * M_PI);
            common.add(time, phase);
        }
        drift.add(slopes.slope(), slopes.weight() * slopes.variance());
        turn.add(common.slope(), common.weight() * common.variance());
        for (const user_tones& user : grid.users) {
            for (int stream = 0; stream < user.n_sts; ++stream) {
                for (const int i : user.data) {
                    add_mirror(grid, ideal, run, stream, i);
                }
            }
        }
    }

    //! Replaces a symbol's points by their error vectors, after fitting one complex gain.
    //! \returns that gain, and the line through the phase errors against the tone.
    std::pair<gr_complex, line_fit> subtract_points(const tone_grid& grid,
                                                    const tone_block& ideal,
                                                    equalized_run& run,
                                                    int symbol)
    {
        const int count = grid.n_chains * grid.size;
        const gr_complex* sent = ideal(symbol, 0);
        gr_complex* errors = run.points(symbol, 0);
        const gr_complex gain =
            inner_product(errors, sent, count) / energy_of(sent, count);
        line_fit phases;
        for (int i = 0; i < count; ++i) {
            if (const float energy = std::norm(sent[i]); energy > 0) {
                errors[i] -= times(gain, sent[i]);
                phases.add(i & (grid.size - 1),
                           times_conj(errors[i], sent[i]).imag() / energy,
                           energy);
                // Fitting the tone's gain used up one degree of freedom.
                noise.sum += std::norm(errors[i]);
                noise.weight += 1 - 1.0 / run.n_symbols;
            }
        }
        return { gain, phases };
    }

    //! Adds tone \p i's evidence of the IQ image.
    void add_mirror(const tone_grid& grid,
                    const tone_block& ideal,
                    const equalized_run& run,
                    int stream,
                    int i)
    {
        gr_complex match;
        gr_complex alike;
        float own_energy = 0;
        float energy = 0;
        for (int symbol = 0; symbol < run.n_symbols; ++symbol) {
            const gr_complex own = ideal(symbol, stream)[i];
            const gr_complex mirror = ideal(symbol, stream)[grid.mirror(i)];
            match += times(run.points(symbol, stream)[i], mirror);
            alike += times(own, mirror);
            own_energy += std::norm(own);
            energy += std::norm(mirror);
        }
        // The part of the image that looks like the tone itself went into its gain too.
        if (const float left = energy - std::norm(alike) / own_energy; left > 1e-3F) {
            images[stream].sum += times_conj(match, grid.mirror_factor(stream, i));
            images[stream].weight += left;
        }
    }
};

} // namespace

void refine_from_data(const tone_grid& grid, equalized_run& run)
{
    divide_by_gains(grid, nearest_points(grid, run), run);
}

impairment_fit fit_impairments(tone_reader reader, double snr)
{
    const tone_grid& grid = *reader.grid;
    const double per_error = 2 * M_PI / (grid.size * reader.oversample);
    iq_images images(grid.n_chains);
    const span<const packet_field> training = grid.runs[0].training;

    // The windows are centred in the guards by the mean delay.
    const double most = reader.samples_in(200);
    const plain_channel first(reader, training, images);
    follow_pilots(reader, first, snr);
    const plain_channel second(reader, training, images);
    reader.clock.start += std::clamp(-second.slope() / per_error, -most, most);
    for (int chain = 0; chain < grid.n_chains; ++chain) {
        images[chain] = bounded_image(second.image_left(chain));
    }

    impairment_fit fit{ {}, {}, decltype(fit.images)(grid.n_chains) };
    for (int round = 0; round < 5; ++round) {
        const tone_block spectra = reader.read_data();
        residual_fit left{ decltype(fit.images)(grid.n_chains), {}, {}, {} };
        for (const symbol_run& run : grid.runs) {
            left.add(reader, run, spectra, images);
        }
        // Stop once a round removes far less error than the noise.
        const double noise = left.noise ? std::max(left.noise.value(), 1e-9) : 1;
        double gained = 0;
        for (int chain = 0; chain < grid.n_chains; ++chain) {
            if (const auto& step = left.images[chain]) {
                images[chain] = bounded_image(images[chain] + gr_complex(step.value()));
                fit.images[chain] = {};
                fit.images[chain].add(images[chain], step.weight);
                gained += std::norm(step.value()) * step.weight;
            }
        }
        if (left.drift) {
            fit.clock_error = {};
            fit.clock_error.add(reader.clock.error + left.drift.value() / per_error,
                                2 * left.drift.weight * per_error * per_error / noise);
            set_clock_error(reader, credible(fit.clock_error));
            gained += left.drift.value() * left.drift.sum;
        }
        if (left.turn) {
            // The pilots' estimate is biased by their IQ images.
            reader.clock.frequency += left.turn.value();
            const double in_period = left.turn.value() * grid.size * reader.oversample;
            gained += in_period * in_period / 12 * left.noise.weight;
        }
        if (gained <= 0.005 * noise * left.noise.weight) {
            break;
        }
    }
    fit.clock = reader.clock;
    return fit;
}

} // namespace gr::wlan
