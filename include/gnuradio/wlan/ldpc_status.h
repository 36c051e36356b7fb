// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::wlan {

//! How the decoding of one codeword went.
struct ldpc_status {
    bool ok = false;    //!< Whether every bit was decided and every parity check holds.
    int iterations = 0; //!< 0 if the input was a codeword already.
};

} // namespace gr::wlan
