// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"

namespace gr::wlan {

//! 802.11a/g/p: IEEE 802.11-2020 clause 17, and non-HT duplicate.
const format_rules& non_ht_format();

//! The padding of clauses 17 and 19: the PSDU as it is, then the tail, then pad bits.
data_sizes bcc_sizes(int length, const mode_rates& rates, int m_stbc);

} // namespace gr::wlan
