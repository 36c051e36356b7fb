// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/bcc.h>

#include "base/checks.h"
#include "coding/bcc_turns.h"
#include "kernels/bit_words.h"
#include "kernels/bits.h"

#include <algorithm>

// The encoder parser, which deals a data field's bits to N_ES encoders.

namespace gr::wlan {
namespace {

using kernels::bit_writer;
using kernels::load_bits;
using kernels::low_bits;

//! Bits \p first, \p first + 2, \p first + 4 and so on of an even number of bits.
void take_alternate_bits(bit_view bits, std::size_t first, packed_bits& taken)
{
    taken.resize(bits.size / 2);
    bit_writer writer(taken.octets.data());
    for (std::size_t done = 0; done < taken.size; done += 16) {
        auto word = load_bits(bits.data, octets_for(bits.size), first + 2 * done);
        word &= 0x55555555;
        word = (word | word >> 1) & 0x33333333;
        word = (word | word >> 2) & 0x0f0f0f0f;
        word = (word | word >> 4) & 0x00ff00ff;
        const unsigned count = std::min<std::size_t>(16, taken.size - done);
        writer.put((word | word >> 8) & low_bits(count), count);
    }
    writer.finish();
}

//! Every \p step th bit from \p first on.
void take_every(bit_view bits, std::size_t first, std::size_t step, packed_bits& taken)
{
    if (step == 2) {
        return take_alternate_bits(bits, first, taken);
    }
    taken.resize(bits.size / step);
    bit_writer writer(taken.octets.data());
    for (std::size_t i = 0; i < taken.size; ++i) {
        writer.put(bits[first + i * step] ? 1 : 0, 1);
    }
    writer.finish();
}

} // namespace

void bcc_ppdu_encoder::encode(bit_view scrambled,
                              const bcc_encoders& encoders,
                              packed_bits& coded,
                              packed_bits* unpunctured)
{
    check_range("n_es", encoders.n_es, 1, 64);
    const std::size_t n_es = encoders.n_es;
    if (n_es == 1) {
        bcc_encode(scrambled, encoders.rate, coded);
        if (unpunctured != nullptr) {
            bcc_encode(scrambled, { 1, 2 }, *unpunctured);
        }
        return;
    }
    d_input.resize(std::max(d_input.size(), n_es));
    d_output.resize(d_input.size());
    for (std::size_t i = 0; i < n_es; ++i) {
        take_every(scrambled, i, n_es, d_input[i]);
        bcc_encode(d_input[i], encoders.rate, d_output[i]);
    }
    coded.resize(n_es * d_output[0].size);
    bit_writer writer(coded.octets.data());
    each_turn(encoders, coded.size, [&](int encoder, std::size_t from, unsigned count) {
        const std::vector<std::uint8_t>& part = d_output[encoder].octets;
        writer.put(load_bits(part.data(), part.size(), from) & low_bits(count), count);
    });
    writer.finish();
    for (std::size_t i = 0; unpunctured != nullptr && i < n_es; ++i) {
        bcc_encode(d_input[i], { 1, 2 }, d_output[i]);
        const std::size_t size = d_output[i].size;
        unpunctured->resize((i + 1) * size);
        kernels::copy_bits(
            d_output[i].octets.data(), 0, unpunctured->octets.data(), i * size, size);
    }
}

} // namespace gr::wlan
