// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/checks.h"

#include <gnuradio/wlan/coding/bcc.h>

namespace gr::wlan {

/*!
 * Calls visit(encoder, position, count) for each run of bits in a merged data field of
 * \p n_coded bits, in order. The position is that in the encoder's own output.
 */
template <typename Visit>
void each_turn(const bcc_encoders& encoders, std::size_t n_coded, Visit&& visit)
{
    check_range("turn", encoders.turn, 1, 56);
    if (encoders.n_cbps < 1 || encoders.n_cbps % encoders.n_es != 0 ||
        n_coded % encoders.n_cbps != 0) {
        refuse(encoders.n_es,
               " encoders cannot share ",
               n_coded,
               " bits in symbols of ",
               encoders.n_cbps);
    }
    const std::size_t share = encoders.n_cbps / encoders.n_es;
    for (std::size_t first = 0; first < n_coded / encoders.n_es; first += share) {
        for (std::size_t done = 0; done < share; done += encoders.turn) {
            const std::size_t count = std::min<std::size_t>(encoders.turn, share - done);
            for (int encoder = 0; encoder < encoders.n_es; ++encoder) {
                visit(encoder, first + done, count);
            }
        }
    }
}

} // namespace gr::wlan
