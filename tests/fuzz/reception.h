// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/testing.h"

#include <gnuradio/wlan/receive/stream_receiver.h>

/*! \file
 * What the receiver must do with any samples at all.
 */

namespace gr::wlan::test {

/*!
 * Receives \p air, a row for each antenna, both whole and in pieces of \p piece samples.
 * The results must agree and be plausible.
 *
 * \param options Its threads are used for the pieces only.
 */
std::vector<received_packet> checked_reception(const std::vector<samples>& air,
                                               const receiver_options& options,
                                               int oversample,
                                               std::size_t piece);

} // namespace gr::wlan::test
