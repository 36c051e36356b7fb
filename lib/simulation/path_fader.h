// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/noise.h"
#include "simulation/fading_models.h"

#include <array>

namespace gr::wlan {

/*!
 * The gains of a model's paths, step by step in time.
 *
 * Each Rayleigh gain is a sum of sinusoids of one size and random phases. The Doppler
 * spectrum is cut into slices of equal power, and each has one sinusoid at a random
 * place. So averages over time and over draws agree, and a new draw needs no settling.
 */
class path_fader
{
public:
    explicit path_fader(const fading_options& options);

    const std::vector<fading_path>& paths() const { return d_model.paths; }
    bool moves() const { return d_moves; }
    //! The samples in a step. A straight line between steps is off by -70 dB at worst.
    std::size_t step_size() const { return d_step_size; }

    //! Starts again with an independent channel.
    void draw(kernels::splitmix64& random);

    //! Writes the gains as [n_rx][n_tx][path], and moves on by a step.
    void step(std::vector<std::complex<float>>& gains);

private:
    static constexpr std::size_t slices = 64;
    static constexpr std::size_t places = 64; //!< In a slice.

    //! In double precision, since they turn for hours.
    struct sinusoids {
        std::array<double, slices> real, imag, turn_real, turn_imag;

        //! Their sum, which has a power of 1. Then each turns.
        std::complex<double> step();
    };

    void draw_lamps(kernels::splitmix64& random);
    std::complex<double> lamp_factor(double time) const;

    fading_options d_options;
    fading_model d_model;
    bool d_moves;
    std::size_t d_step_size;
    //! The turn in one step, as [spectrum][slice][place].
    std::vector<std::complex<double>> d_turns;

    std::uint64_t d_steps = 0;
    std::vector<sinusoids> d_scattered; //!< [path][n_rx][n_tx]
    complex_matrix d_direct;            //!< The same, at the start.
    std::array<std::complex<double>, 3> d_lamp_tones = {};
};

} // namespace gr::wlan
