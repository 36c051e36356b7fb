// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/bcc.h>

namespace gr::wlan {

/*!
 * Finds the \p n_bits bits from which bcc_encode() makes \p coded, whose size is
 * bcc_coded_size(n_bits, rate). \returns false, with junk in \p bits, if there are none.
 */
bool bcc_invert(bit_view coded, code_rate rate, std::size_t n_bits, packed_bits& bits);

} // namespace gr::wlan
