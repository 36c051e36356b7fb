// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/he/he_signal.h"

/*! \file
 * The steps that begin and end the reading of HE and EHT headers.
 */

namespace gr::wlan {

//! Asks for the headers up to \p n_symbols, counted from L-SIG.
header_verdict more_he_symbols(int n_symbols, bool bpsk = true);

//! Takes a packet whose HE-SIG-A or U-SIG has been read.
header_verdict accept_he_plan(packet_plan plan);

//! Is given the 42 bits of HE-SIG-A or U-SIG. If it throws, they were false.
using he_header_reader = header_verdict (*)(const received_headers&,
                                            std::uint64_t bits,
                                            bool extended_range);

//! Nothing unless L-SIG is repeated. Otherwise it decodes the field behind for \p read.
std::optional<header_verdict> read_he_headers(const received_headers& headers,
                                              he_header_reader read);

} // namespace gr::wlan
