// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/he/he_tones.h"

#include <optional>

/*! \file
 * How the common block of HE-SIG-B cuts the band into resource units.
 */

namespace gr::wlan {

struct ru_allocation {
    std::vector<int> codes; //!< One for each 20 MHz, lowest first.
    //! For each 80 MHz: whether the RU of 26 tones at its centre has a user field.
    std::array<bool, 2> centre = {};

    int bandwidth() const { return 20 * static_cast<int>(codes.size()); }
};

//! The RU of 26 tones at the centre of the lower 80 MHz, 0, or the upper, 1.
constexpr resource_unit centre_of_80(int index) { return { 26, 19 + 37 * index }; }

//! Which of those two are among the \p units.
std::array<bool, 2> used_centres(span<const resource_unit> units);

//! One \p code for every 20 MHz. An RU that is wider than that gets one user.
ru_allocation repeated_allocation(int bandwidth, int code);

/*!
 * The RU of each user field in content \p channel, 0 or 1, in the order sent. An RU that
 * is named more than once is shared by MU-MIMO. Nothing if a code is reserved, or is that
 * of an RU wider than the packet.
 */
std::optional<std::vector<resource_unit>> user_fields(const ru_allocation& allocation,
                                                      int channel);

//! Whether two different \p units share a tone, or one is there twice.
bool overlap(int bandwidth, span<const resource_unit> units);

//! The allocation with the fewest user fields among which are all \p units. They must not
//! overlap, nor be wider than 80 MHz.
ru_allocation allocation_for(int bandwidth, span<const resource_unit> units);

} // namespace gr::wlan
