// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_layout.h"
#include "formats/single_carrier_format.h"

namespace gr::wlan::dmg {

//! The mean power of a constellation whose levels are the odd numbers.
constexpr float level_power(int n_bpsc)
{
    return n_bpsc == 1 ? 1 : 2 * static_cast<float>((1 << n_bpsc) - 1) / 3;
}

//! What takes those levels to the points of the standard, before the pi/2 rotation.
gr_complex level_scale(int n_bpsc);

//! The root raised cosine of unit energy, \p t chips from its peak.
double pulse_at(double t);

std::size_t waveform_size(span<const ppdu> packet, pulse_options options);

/*!
 * Writes the samples of a packet. At one sample a chip they are the chips. Otherwise they
 * have a root raised cosine pulse, whose tails at both ends are kept only with `window`.
 * \param coded As from encode_packet().
 */
void modulate_packet(bit_view coded,
                     span<const ppdu> packet,
                     pulse_options options,
                     gr_complex* samples);

} // namespace gr::wlan::dmg
