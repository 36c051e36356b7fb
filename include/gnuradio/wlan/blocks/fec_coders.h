// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/wlan/coding/ldpc_decoder.h>

/*! \file
 * The LDPC codes as coder objects for the stock blocks of gr-fec.
 *
 * A frame is always one codeword: set_frame_size() changes nothing and returns false.
 */

namespace gr::wlan {

//! From k bits to n, one to an octet. Only the lowest bit of an input octet counts.
WLAN_API fec::generic_encoder::sptr ldpc_fec_encoder(const ldpc_code& code);

//! From n floats, positive for 1, to k bits. Where decoding fails they are the best
//! guess.
WLAN_API fec::generic_decoder::sptr
ldpc_fec_decoder(const ldpc_code& code, const ldpc_decoder_options& options = {});

} // namespace gr::wlan
