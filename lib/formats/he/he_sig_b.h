// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/he/he_allocation.h"
#include "formats/he/he_signal.h"

#include <gnuradio/wlan/formats/he/ofdma_packet.h>

/*! \file
 * The blocks of one content channel of HE-SIG-B.
 */

namespace gr::wlan {

constexpr int content_channels(int bandwidth) { return bandwidth == 20 ? 1 : 2; }

//! The bits of the common block and of so many user fields, with their checks.
int common_block_bits(int bandwidth);
int user_block_bits(std::size_t n_users);

void add_common_block(const ru_allocation& allocation,
                      int channel,
                      signal_blocks& blocks);
//! Sets the part of \p allocation that this \p channel tells. \returns false if damaged.
bool read_common_block(const signal_blocks& blocks,
                       int channel,
                       ru_allocation& allocation);

void add_user_blocks(span<const std::uint32_t> fields, signal_blocks& blocks);
//! The \p count user fields from bit \p first on, unless a block is damaged.
std::optional<std::vector<std::uint32_t>>
read_user_blocks(const signal_blocks& blocks, int first, std::size_t count);

//! The spectra of the field, with the content \p channels side by side.
std::vector<spectrum> sig_b_symbols(span<const signal_blocks> channels,
                                    const signal_format& format,
                                    int n_symbols);

//! The field of a user that has its RU to itself.
std::uint32_t user_field(const phy_mode& user);
//! The inverse, where \p common has what HE-SIG-A tells. It is not validated.
phy_mode user_of_field(std::uint32_t field, resource_unit ru, const phy_mode& common);

} // namespace gr::wlan
