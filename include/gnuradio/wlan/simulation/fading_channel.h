// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>

#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

/*! \file
 * The standard fading channels: TGn's indoor models, and 802.11p's between vehicles.
 */

namespace gr::wlan {

//! "tgn_a" to "tgn_f", then the five "v2v_..." models.
WLAN_API std::vector<std::string> fading_models();

struct fading_options {
    std::string model = "tgn_b";
    double sample_rate = 20e6; //!< Hz
    int n_tx = 1;              //!< Antennas, 1 to 8.
    int n_rx = 1;
    double frequency = 5.25e9; //!< Of the carrier, in Hz. It turns a speed into a shift.
    /*!
     * km/h; 0 holds the channel still. By default 1.2 for TGn, and the V2V models have
     * their tabled shifts. With a speed, those are scaled until the largest is its shift.
     */
    std::optional<double> speed = {};
    bool los = false; //!< Add TGn's line of sight to the first path.
    std::uint64_t seed = 0;
    //! MHz. From 80 on, TGac adds paths. If 0, the widest that the sample rate holds.
    int bandwidth = 0;
    //! The Hz of the mains, for the fluorescent lamps of TGn D and E; 0 for no lamps.
    double mains = 0;
};

/*!
 * A tapped delay line from each transmit antenna to each receive antenna, with a mean
 * power gain of 1. It adds no noise. Its output is the same, to the bit, however the
 * input is cut into pieces.
 */
class WLAN_API fading_channel
{
public:
    explicit fading_channel(const fading_options& options = {});
    fading_channel(fading_channel&&) noexcept;
    fading_channel& operator=(fading_channel&&) noexcept;
    ~fading_channel();

    const fading_options& options() const;

    //! Passes the next \p count samples of each antenna.
    void apply(span<const std::complex<float>* const> sent,
               span<std::complex<float>* const> received,
               std::size_t count);
    //! The same, from [n_tx][sample] to [n_rx][sample].
    std::vector<std::complex<float>> apply(span<const std::complex<float>> sent);

    //! Draws an independent channel, and forgets the samples that were on their way.
    void reset();
    //! The same, drawing what a new object with this seed would.
    void reset(std::uint64_t seed);

    //! The samples by which the first path is late, to interpolate between samples.
    int delay() const;
    //! What the next sample meets, as [n_rx][n_tx][sample], with delay() included.
    std::vector<std::complex<float>> impulse_response() const;

    std::vector<double> path_delays() const; //!< Seconds.
    std::vector<double> path_powers() const; //!< Their means, which sum to 1.
    //! What the next sample meets, as [n_rx][n_tx][path].
    std::vector<std::complex<float>> path_gains() const;

private:
    class impl;
    std::unique_ptr<impl> d_impl;
};

} // namespace gr::wlan
