// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/bit_order.h"
#include "ofdm/pilots.h"

namespace gr::wlan {

//! How coded bits and pilots fill the symbols of a field. What it points to lives for
//! ever.
struct symbol_layout {
    const tone_plan* tones = nullptr;
    const bit_order* order = nullptr;
    pilot_rule pilots;
    //! STBC sends each of this many first spatial streams as two space-time streams.
    int n_pairs = 0;

    int n_ss() const { return order->n_ss(); }
    int n_sts() const { return n_ss() + n_pairs; }

    //! The spatial stream that a space-time stream carries.
    int source_of(int sts) const { return sts < 2 * n_pairs ? sts / 2 : sts - n_pairs; }
    /*!
     * Whether it is the second of a pair. Where the spatial stream holds a and then b,
     * that one sends -conj(b) and then conj(a).
     */
    bool is_twin(int sts) const { return sts < 2 * n_pairs && sts % 2 == 1; }
};

} // namespace gr::wlan
