// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

#include <optional>
#include <utility>
#include <vector>

/*! \file
 * What the standard asks of a transmitter. A limit is confirmed if two independent
 * sources agree on it; docs/measuring.md lists them all.
 */

namespace gr::wlan {

struct upper_limit {
    double value = 0;
    bool confirmed = false;
};

//! How far a tone's energy may lie from the mean of the inner tones, in dB.
struct flatness_limits {
    static constexpr double above = 4, below_inner = 4, below_outer = 6;

    //! The first and last tone of each inner range. Its mirror image is inner too.
    std::vector<std::pair<int, int>> inner;
    bool confirmed = false;

    bool is_inner(int tone) const;
};

struct spectral_mask {
    //! Hz from the centre, and dB over the highest density. Straight lines join them.
    std::vector<std::pair<double, double>> corners;
    bool confirmed = false;
    double resolution = 100e3; //!< Hz

    //! The mask at \p offset Hz to either side of the centre.
    double at(double offset) const;
};

//! What is missing is not known, or does not exist.
struct transmit_limits {
    std::optional<upper_limit> evm;      //!< dB, of the RMS error.
    std::optional<upper_limit> peak_evm; //!< dB, of the largest error in 1000 chips.
    bool evm_counts_pilots = false;
    double least_sample_rate = 0;       //!< Below it, aliasing adds to the EVM.
    std::optional<upper_limit> leakage; //!< dB over the signal's power.
    std::optional<upper_limit> carrier_ppm;
    std::optional<upper_limit> clock_ppm;
    std::optional<upper_limit> ramp_us; //!< From 10% to 90% of the power, and back.
    std::optional<flatness_limits> flatness;
    std::optional<spectral_mask> mask;
};

//! Whether a carrier of \p frequency Hz is known to lie in the 2.4 GHz band.
inline bool is_2g4(double frequency) { return frequency > 0 && frequency < 3e9; }

/*!
 * The limits that the OFDM formats share, which are those of VHT. Each format starts
 * from these and changes what differs.
 * \param frequency Of the carrier in Hz, or 0 if it is unknown.
 */
transmit_limits common_ofdm_limits(const phy_mode& mode, double frequency);

transmit_limits non_ht_limits(const phy_mode& mode, double frequency);
transmit_limits ht_limits(const phy_mode& mode, double frequency);
//! Also for EHT.
transmit_limits he_limits(const phy_mode& mode, double frequency);
transmit_limits dsss_limits();
transmit_limits limits_of(const phy_mode& mode, double frequency);

} // namespace gr::wlan
