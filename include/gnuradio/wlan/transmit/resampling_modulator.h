// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <optional>

/*! \file
 * Packets at any sample rate. In each function here, `sample_rate` is in Hz, from the
 * mode's own to 64 times that, and replaces the option `oversample`. 0 leaves that in
 * force.
 */

namespace gr::wlan {

//! The samples on each antenna for a PSDU of \p length octets.
WLAN_API std::size_t waveform_size(std::int64_t length,
                                   const phy_mode& mode,
                                   const waveform_options& options,
                                   double sample_rate);
WLAN_API std::size_t waveform_size(const ofdma_packet& packet,
                                   const waveform_options& options,
                                   double sample_rate);

/*!
 * A ppdu_modulator with a resampler after it. A packet is made at twice the mode's rate
 * and interpolated, unless oversampling alone gives the rate. Use one for each thread.
 */
class WLAN_API resampling_modulator
{
public:
    explicit resampling_modulator(const waveform_options& options = {},
                                  double sample_rate = 0);

    //! Refuses a \p sample_rate at which \p mode cannot be sent.
    static void check_rate(const phy_mode& mode, double sample_rate);

    double sample_rate() const { return d_sample_rate; }
    void set_sample_rate(double sample_rate);

    //! As ppdu_modulator::modulate(), with the size that waveform_size() gives here.
    void modulate(bit_view coded,
                  std::int64_t length,
                  const phy_mode& mode,
                  span<std::complex<float>> samples);
    void modulate(const ofdma_packet& packet, span<std::complex<float>> samples);

private:
    template <typename Size, typename Modulate>
    void run(const phy_mode& mode,
             Size size_of,
             Modulate modulate,
             span<std::complex<float>> samples);

    waveform_options d_options;
    double d_sample_rate = 0;
    std::optional<ppdu_modulator> d_modulators[3]; //!< Oversampling by 1, 2 and 4.
    std::vector<std::complex<float>> d_packet;
};

//! Encodes and modulates one PSDU. \returns the samples of one antenna after another.
WLAN_API std::vector<std::complex<float>> transmit(span<const std::uint8_t> psdu,
                                                   const phy_mode& mode,
                                                   int seed,
                                                   const waveform_options& options,
                                                   double sample_rate);

} // namespace gr::wlan
