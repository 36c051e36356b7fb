// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/data_field.h>

/*! \file
 * Between the caller's data and the PSDU. They differ in a format whose
 * format_info::ampdu has `eof` set: a lone frame gains a delimiter, and EOF padding fills
 * data_sizes::psdu_length.
 */

namespace gr::wlan {

//! The octets that go ahead of the caller's.
int added_delimiter(const phy_mode& mode);

//! APEP_LENGTH: the octets ahead of the EOF padding, for data of \p length octets.
int apep_length(int length, const phy_mode& mode);

//! The PSDU for \p data. It is \p data itself, or lies in \p buffer.
span<const std::uint8_t> framed_psdu(span<const std::uint8_t> data,
                                     const phy_mode& mode,
                                     const data_sizes& sizes,
                                     std::vector<std::uint8_t>& buffer);

//! Turns a PSDU back into the \p length octets of data from which it was made.
void unframe_psdu(std::vector<std::uint8_t>& psdu, int length, const phy_mode& mode);

} // namespace gr::wlan
