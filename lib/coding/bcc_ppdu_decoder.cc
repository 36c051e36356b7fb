// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/bcc_ppdu_decoder.h>

#include "coding/bcc_turns.h"

#include <algorithm>

namespace gr::wlan {
namespace {

//! Moves bit i of an octet to bit 2 i.
unsigned spread_octet(unsigned octet)
{
    octet = (octet | octet << 4) & 0x0f0f;
    octet = (octet | octet << 2) & 0x3333;
    return (octet | octet << 1) & 0x5555;
}

//! Takes one bit from each of the \p parts in turn.
void interlace(span<const packed_bits> parts, packed_bits& whole)
{
    const std::size_t n_octets = parts[0].octets.size();
    whole.octets.assign(parts.size() * n_octets, 0);
    if (parts.size() == 2) {
        for (std::size_t i = 0; i < n_octets; ++i) {
            const unsigned both =
                spread_octet(parts[0].octets[i]) | spread_octet(parts[1].octets[i]) << 1;
            whole.octets[2 * i] = both & 0xff;
            whole.octets[2 * i + 1] = both >> 8;
        }
    } else {
        for (std::size_t i = 0, to = 0; i < parts[0].size; ++i) {
            for (const bit_view part : parts) {
                whole.octets[to / 8] |= (part[i] ? 1 : 0) << to % 8;
                ++to;
            }
        }
    }
    whole.resize(parts.size() * parts[0].size);
}

} // namespace

void bcc_ppdu_decoder::decode(span<const std::int8_t> soft,
                              const bcc_encoders& encoders,
                              std::size_t n_bits,
                              packed_bits& scrambled)
{
    check_range("n_es", encoders.n_es, 1, 64);
    const std::size_t n_es = encoders.n_es;
    if (n_es == 1) {
        return d_viterbi.decode(soft, encoders.rate, n_bits, scrambled);
    }
    const std::size_t share = soft.size() / n_es;
    d_sorted.resize(soft.size());
    const std::int8_t* next = soft.data();
    each_turn(encoders, soft.size(), [&](int encoder, std::size_t to, std::size_t count) {
        std::copy_n(next, count, &d_sorted[encoder * share + to]);
        next += count;
    });
    d_parts.resize(std::max(d_parts.size(), n_es));
    for (std::size_t i = 0; i < n_es; ++i) {
        const span<const std::int8_t> own(d_sorted.data() + i * share, share);
        d_viterbi.decode(own, encoders.rate, n_bits / n_es, d_parts[i]);
    }
    interlace({ d_parts.data(), n_es }, scrambled);
}

} // namespace gr::wlan
