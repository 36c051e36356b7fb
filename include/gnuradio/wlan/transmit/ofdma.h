// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/he/ofdma_packet.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

namespace gr::wlan {

/*!
 * Encodes and modulates an HE MU packet.
 * \param sample_rate As in resampling_modulator.h.
 * \returns the samples of each of packet.mode().n_sts() antennas, one after another.
 */
WLAN_API std::vector<std::complex<float>> transmit(const ofdma_packet& packet,
                                                   const waveform_options& options = {},
                                                   double sample_rate = 0);

} // namespace gr::wlan
