// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/bit_order.h"

#include <gnuradio/wlan/span.h>

#include <complex>

namespace gr::wlan {

/*!
 * The max-log likelihood ratios, positive for 1, of Gray-coded points of unit mean power.
 *
 * \param bits For each point: 1 for BPSK, or 2, 4, ..., 12 for QAM, the I bits first.
 * \param noise_variance Of I and Q together.
 * \param soft Room for \p bits values for each point.
 */
void soft_demap(span<const std::complex<float>> points,
                int bits,
                float noise_variance,
                float* soft);

/*!
 * Adds the ratios of one symbol of a \p stream to its N_CBPS values at \p soft, in the
 * encoder's order. \param snr That of each point.
 */
void add_soft_bits(span<const std::complex<float>> points,
                   span<const float> snr,
                   const bit_order& order,
                   int stream,
                   float* soft);

/*!
 * The same for whole symbols, as [spatial stream][symbol][data tone], put back into the
 * encoder's order. The ratios of a bit that is sent more than once are added.
 */
std::vector<float> soft_demap(span<const std::complex<float>> points,
                              const bit_order& order,
                              float noise_variance);

} // namespace gr::wlan
