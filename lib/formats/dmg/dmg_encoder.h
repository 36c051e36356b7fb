// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_layout.h"

#include <gnuradio/wlan/formats/data_encoder.h>

namespace gr::wlan::dmg {

/*!
 * The coded bits of a whole packet: 448 for each block of a header, and then those of its
 * data field.
 * \param psdus The octets of each PPDU.
 * \param trace If given, the earlier stages of headers and data are appended to it.
 */
void encode_packet(span<const ppdu> packet,
                   span<const std::uint8_t* const> psdus,
                   int seed,
                   packed_bits& coded,
                   data_stages* trace = nullptr);

//! The same, with this SC header and these Header-As in place of the true ones.
void encode_sc_packet(std::uint64_t header,
                      span<const packed_bits> headers_a,
                      span<const ppdu> packet,
                      span<const std::uint8_t* const> psdus,
                      packed_bits& coded,
                      data_stages* trace = nullptr);

//! Scrambles or descrambles \p octets from \p state on, but for the first \p n_clear
//! bits. \returns the state after them.
int scramble_after(int n_clear, span<std::uint8_t> octets, int state);

//! The scrambler's sequence from all ones, which masks the second copy of repeated bits.
bit_view repetition_mask();

//! Appends \p count bits of \p from, starting at bit \p first.
void append(const std::uint8_t* from,
            std::size_t first,
            std::size_t count,
            packed_bits& to);

} // namespace gr::wlan::dmg
