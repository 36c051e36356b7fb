// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_plan.h"

#include <optional>

/*! \file
 * L-STF, L-LTF and L-SIG, with which every OFDM packet begins: IEEE 802.11-2020 17.3.3,
 * 17.3.4 and 19.3.9.3.
 */

namespace gr::wlan {

inline constexpr int legacy_size = 64; //!< The tones of a DFT in each 20 MHz.
inline constexpr int legacy_period_ns = 3200;
inline constexpr int legacy_guard_ns = 800;
inline constexpr int legacy_symbol_ns = 4000;
inline constexpr int l_ltf_start_ns = 8000;
inline constexpr int l_sig_start_ns = 16000;
inline constexpr int l_sig_end_ns = l_sig_start_ns + legacy_symbol_ns;

//! The plan of the signal fields and of non-HT data, in each 20 MHz.
const tone_plan& legacy_tones();

//! Their pilots, where symbol 0 is number \p first after L-LTF.
pilot_rule legacy_pilots(int first);

//! The 12 tones of L-STF, of magnitude 1.
const spectrum& l_stf_sequence();
const spectrum& l_ltf_sequence();

//! The halves of L-LTF, of which the later training sequences are built too.
inline constexpr const char* lower_ltf_signs = "++--++-+-++++++--++-+-++++";
inline constexpr const char* upper_ltf_signs = "+--++-+-+-----++--+-+-++++";

//! The factor on each 20 MHz of a packet.
span<const gr_complex> legacy_rotation(int bandwidth);

//! The amplitude that gives \p n_tone tones on every chain a power of 1 in all.
float tone_scale(const packet_plan& plan, int n_tone);

//! A symbol with the timing, scale, shifts and rotation of L-SIG.
packet_field legacy_symbol(const packet_plan& plan,
                           const char* name,
                           field_kind kind,
                           spectrum tones = {});

//! The three fields. L-SIG is still to be filled in, by one of the next two.
packet_plan legacy_preamble(int bandwidth, int n_chains);

void set_l_sig(packet_plan& plan, int mcs, int length);

/*!
 * Sets L-SIG to 6 Mb/s and the LENGTH that covers the whole \p plan.
 * \param length, mode For the message if the packet is too long.
 */
void announce_duration(packet_plan& plan, int length, const phy_mode& mode);

//! How long the packet is that L-SIG announces.
int l_sig_duration_ns(int mcs, int length);

//! The non-HT rate and LENGTH in L-SIG, unless it fails its checks.
std::optional<std::pair<int, int>> parse_l_sig(std::uint64_t bits);

} // namespace gr::wlan
