// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/bit_order.h"

#include <gnuradio/wlan/simulation/link_simulation.h>

#include <array>

/*! \file
 * The channels of the link simulation. The noise or fading of each call follows from its
 * key, and a noise power is that of a complex value, against a signal of power 1.
 */

namespace gr::wlan {

//! From packed bits to their log-likelihood ratios.
class bpsk_channel
{
public:
    explicit bpsk_channel(double noise_power);

    void pass(const std::uint8_t* octets, std::uint64_t key, span<float> soft) const;

private:
    float d_sigma;
    std::array<std::array<float, 8>, 256> d_means;
};

//! From the coded bits of a data field to their max-log likelihood ratios.
class constellation_channel
{
public:
    constellation_channel(const phy_mode& mode, double noise_power);

    //! \returns values that are valid until the next call.
    //! \param n_header The first bits, which are sent as BPSK.
    span<const float> pass(bit_view coded, std::uint64_t key, std::size_t n_header = 0);

private:
    void restore_order();

    phy_mode d_mode;
    const bit_order* d_order; //!< Null unless the format is OFDM.
    float d_noise_power;
    bpsk_channel d_binary;
    std::vector<float> d_soft;
    std::vector<float> d_parsed; //!< As [stream][symbol][data tone][bit].
};

void add_complex_noise(std::uint64_t key,
                       double power,
                       span<std::complex<float>> samples);

} // namespace gr::wlan
