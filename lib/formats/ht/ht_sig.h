// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/ofdm_format.h"

namespace gr::wlan {

//! The two symbols that carry \p bits.
std::vector<spectrum> ht_sig_symbols(std::uint64_t bits);

//! The plan that HT-SIG announces, or why there is none.
header_verdict parse_ht_sig(std::uint64_t bits);

} // namespace gr::wlan
