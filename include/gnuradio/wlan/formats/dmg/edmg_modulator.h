// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/dmg/edmg_header.h>

#include <complex>
#include <memory>

/*! \file
 * The modulation of EDMG-Header-A. Streams follow one another in every result, and each
 * has unit power.
 *
 * The chip rate of 1.76 GHz exceeds the bandwidth of a USRP or a HackRF: the X440 samples
 * that fast, but passes 1.6 GHz. The symbols serve simulation, FPGA checks and
 * time-scaled transmission.
 */

namespace gr::wlan {

//! Chips before the pi/2 rotation: one row for all streams, or a row for each.
using edmg_chips = std::vector<std::vector<std::complex<float>>>;

/*!
 * The built-in guards, Golay sequences Ga of 64 \p ncb chips, for \p nsts streams.
 *
 * The chips are unconfirmed for streams 5 to 8 at NCB 1 and for all at NCB 3, and so is
 * the use of Ga as the guard at any NCB above 1.
 */
WLAN_API edmg_chips edmg_guards(int ncb = 1, int nsts = 1);

//! The guards of the SC mode.
struct WLAN_API edmg_guard_options {
    //! Rows of 64 NCB chips, ahead of each block. If empty, those of edmg_guards().
    edmg_chips guards;
    //! Whether a guard follows the second block too. Its length is unconfirmed.
    bool trailing_guard = false;
    //! The trailing guard, of any one length. If empty, it is like the others.
    edmg_chips trailing_chips;

    //! \throws std::invalid_argument if the chips do not suit \p mode.
    void validate(const edmg_mode& mode) const;
};

/*!
 * The symbols for edmg_header_stages::coded.
 *
 * An SC stream is guard, block, guard, block in pi/2-BPSK: 1024 NCB chips, and the
 * trailing guard. An OFDM stream is the data tones of two symbols, lowest frequency
 * first, in QPSK with static tone pairing.
 */
WLAN_API std::vector<std::complex<float>> edmg_modulate(
    bit_view coded, const edmg_mode& mode, const edmg_guard_options& options = {});

/*!
 * Soft values, positive for 1, from equalised symbols laid out as by edmg_modulate().
 * Guards are passed over, and so is whatever follows the second block of an SC stream.
 */
WLAN_API std::vector<float> edmg_demodulate(span<const std::complex<float>> symbols,
                                            const edmg_mode& mode);

//! Turns the data tones of NCB 1 into samples at 2.64 GS/s. Use one for each thread.
class WLAN_API edmg_ofdm_modulator
{
public:
    static constexpr int dft_size = 512;
    static constexpr int n_data_tones = 336;
    static constexpr int n_pilots = 16;
    static constexpr int short_prefix = 48;

    /*!
     * \param pilots 16 values a symbol, lowest frequency first: for one symbol, for the
     *        two of a stream, or for those of every stream. The EDMG values are not
     *        known. If it is empty, the pilots of the first two DMG symbols stand in.
     * \param prefix Samples: 48 (short), 96 (normal) or 192 (long).
     */
    explicit edmg_ofdm_modulator(std::vector<std::complex<float>> pilots = {},
                                 int prefix = short_prefix);

    //! \throws std::invalid_argument if \p mode is bonded or the pilots do not suit it.
    void validate(const edmg_mode& mode) const;

    //! For each symbol of edmg_modulate(), its prefix and 512 samples.
    std::vector<std::complex<float>> modulate(span<const std::complex<float>> tones,
                                              const edmg_mode& mode);

private:
    std::vector<std::complex<float>> d_pilots;
    int d_prefix;
};

} // namespace gr::wlan
