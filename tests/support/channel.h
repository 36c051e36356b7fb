// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/data.h"

#include <gnuradio/wlan/base/code_rate.h>

#include <cmath>
#include <random>

/*! \file
 * BPSK over white Gaussian noise, for the tests of the decoders.
 */

namespace gr::wlan::test {

using soft_values = std::vector<float>;
using int8_values = std::vector<std::int8_t>;

//! The deviation of the noise at an Eb/N0 in dB.
inline float noise_for(double ebn0, code_rate rate)
{
    return std::sqrt(rate.denominator / (2 * rate.numerator * std::pow(10, ebn0 / 10)));
}

//! Unpacked bits as +-1, with noise of deviation \p sigma.
inline soft_values received(const octets& bits, float sigma, std::mt19937& random)
{
    std::normal_distribution<float> normal;
    soft_values soft(bits.size());
    for (std::size_t i = 0; i < bits.size(); ++i) {
        soft[i] = (bits[i] != 0 ? 1.0F : -1.0F) + sigma * normal(random);
    }
    return soft;
}

inline soft_values times(soft_values soft, float factor)
{
    for (float& value : soft) {
        value *= factor;
    }
    return soft;
}

} // namespace gr::wlan::test
