// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bits.h>
#include <gnuradio/wlan/coding/scrambler.h>
#include <gnuradio/wlan/formats/mode.h>

#include <complex>
#include <memory>

/*! \file
 * The waveforms of all formats, with direct mapping: one antenna for each space-time
 * stream, and a mean power of 1 over all antennas together.
 */

namespace gr::wlan {

class ofdma_packet;

struct WLAN_API waveform_options {
    /*!
     * Fades each symbol into the next over 100 ns. The ramps at the two ends add
     * bandwidth / 10 * oversample - 1 samples: one at 20 MS/s.
     */
    bool window = true;
    int oversample = 1; //!< The oversampling factor: 1, 2 or 4.

    void validate() const;
};

//! The samples on each antenna for a PSDU of \p length octets.
WLAN_API std::size_t
waveform_size(std::int64_t length, const phy_mode& mode, const waveform_options& options);
WLAN_API std::size_t waveform_size(const ofdma_packet& packet,
                                   const waveform_options& options);

//! Turns coded bits into a packet. Use one object for each thread.
class WLAN_API ppdu_modulator
{
public:
    explicit ppdu_modulator(const waveform_options& options = {});
    ppdu_modulator(ppdu_modulator&&) noexcept;
    ppdu_modulator& operator=(ppdu_modulator&&) noexcept;
    ~ppdu_modulator();

    /*!
     * \param coded The data field, as from data_encoder::encode().
     * \param length The PSDU's octets, for the headers.
     * \param samples Room for waveform_size() samples of each of mode.n_sts() antennas,
     *                one antenna after another.
     */
    void modulate(bit_view coded,
                  std::int64_t length,
                  const phy_mode& mode,
                  span<std::complex<float>> samples);

    //! Encodes and modulates all users of a \p packet.
    void modulate(const ofdma_packet& packet, span<std::complex<float>> samples);

    //! The constellation points of the data field, as [stream][symbol][data tone].
    static std::vector<std::complex<float>> points(bit_view coded, const phy_mode& mode);

private:
    class impl;
    std::unique_ptr<impl> d_impl;
};

/*!
 * Encodes and modulates one PSDU, which includes its FCS.
 * \returns the samples of one antenna after another.
 */
WLAN_API std::vector<std::complex<float>> transmit(span<const std::uint8_t> psdu,
                                                   const phy_mode& mode,
                                                   int seed = default_seed,
                                                   const waveform_options& options = {});

} // namespace gr::wlan
