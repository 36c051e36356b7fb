// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/scrambler.h>
#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>
#include <gnuradio/wlan/formats/mode.h>

/*! \file
 * What EDMG has beyond transmit(): A-PPDUs, and the training fields of bonded and
 * multi-stream packets. No outside EDMG packet was found to check against.
 */

namespace gr::wlan {

/*!
 * An A-PPDU: one preamble, and then a Header-A and a data field for each of the \p psdus.
 *
 * \param modes One EDMG mode for all, or one for each. They must have the same guard.
 * \param window, oversample As in waveform_options.
 */
WLAN_API std::vector<std::complex<float>>
transmit_a_ppdu(span<const std::vector<std::uint8_t>> psdus,
                span<const phy_mode> modes,
                int seed = default_seed,
                bool window = true,
                int oversample = 1);

//! The EDMG-STF of each stream, with the pi/2 rotation: 2432 \p ncb chips.
WLAN_API edmg_chips edmg_stf(int ncb = 1, int nsts = 1);

//! The EDMG-CEF of each stream, with the pi/2 rotation: 1152 \p ncb chips for up to two
//! streams, 2432 \p ncb for up to four, and otherwise 4992 \p ncb.
WLAN_API edmg_chips edmg_cef(int ncb = 1, int nsts = 1);

} // namespace gr::wlan
