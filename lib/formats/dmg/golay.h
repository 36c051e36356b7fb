// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>

#include <array>
#include <string>
#include <vector>

/*! \file
 * The Golay sequences of DMG and EDMG, and the training fields that are made of them.
 */

namespace gr::wlan::dmg {

using chips = std::vector<gr_complex>;

inline constexpr std::array<gr_complex, 4> powers_of_j = {
    { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
};

//! Complementary sequences, before the pi/2 rotation.
struct golay_pair {
    chips a;
    chips b;
};

//! Ga32 and Gb32.
golay_pair golay_32();
//! The pair of 64 \p ncb chips of a \p stream, counted from 0. The first is DMG's.
golay_pair guard_pair(int ncb = 1, int stream = 0);
//! The same for 128 \p ncb chips.
golay_pair training_pair(int ncb = 1, int stream = 0);

/*!
 * Appends a sequence of \p pair for each letter of \p pattern: 'A' for Ga, 'a' for -Ga,
 * 'B' for Gb and 'b' for -Gb. Chip k is rotated by j^k. Every field is a multiple of 4
 * long, so k may restart at each.
 */
void append_pattern(const golay_pair& pair, const std::string& pattern, chips& field);

inline constexpr char cef_pattern[] = "baBabAbab";

//! STF and CEF.
const chips& sc_preamble();
const chips& control_preamble();

} // namespace gr::wlan::dmg
