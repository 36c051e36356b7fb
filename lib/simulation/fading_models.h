// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/simulation/fading_channel.h>

#include <cmath>
#include <functional>

/*! \file
 * A fading model as data: its paths, with their powers, correlations and spectra.
 */

namespace gr::wlan {

//! A small matrix, row by row.
using complex_matrix = std::vector<std::complex<double>>;

//! A Doppler spectrum: the frequency in Hz below which a given share of its power lies.
using doppler_spectrum = std::function<double(double)>;

//! A path is a scattered part, which is Rayleigh, plus a direct part of a fixed size.
struct fading_path {
    double delay_ns = 0;

    double scattered_power = 0;
    std::size_t spectrum = 0; //!< Which of the model's.
    //! L, where L L^H is the correlation of the antennas; empty if there is none.
    complex_matrix rx_root = {};
    complex_matrix tx_root = {};

    double direct_power = 0;
    double direct_shift = 0;           //!< Hz
    complex_matrix direct_phases = {}; //!< [n_rx][n_tx]; if empty, they are random.

    bool flickers = false; //!< Fluorescent lamps modulate it.

    double power() const { return scattered_power + direct_power; }
};

struct fading_model {
    std::vector<fading_path> paths; //!< By rising delay.
    std::vector<doppler_spectrum> spectra;
};

//! The model that \p options name, with a power of 1. Bad options are refused.
fading_model fading_model_of(const fading_options& options);

//! Model A for an \p index of 0, and so on. Its power is as tabled.
fading_model tgn_model(std::size_t index, const fading_options& options);

//! The Doppler shift in Hz of \p speed km/h.
inline double doppler_shift(double speed, double frequency)
{
    return speed / 3.6 * frequency / 299792458;
}

inline double power_ratio(double decibels) { return std::pow(10, decibels / 10); }

} // namespace gr::wlan
