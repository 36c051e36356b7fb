// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/ldpc_ppdu_encoder.h>

#include "coding/checks.h"
#include "kernels/bits.h"

#include <algorithm>

namespace gr::wlan {
namespace {

//! Codewords encoded in one go: whole vectors of them, and all in the first-level cache.
constexpr int batch_size = 16;

//! Appends what is sent of one codeword. \returns the position after it.
std::size_t send(const std::uint8_t* codeword,
                 int k,
                 const ldpc_codeword_layout& layout,
                 std::uint8_t* out,
                 std::size_t position)
{
    const std::size_t end = position + layout.n_sent();
    const auto append = [&](int first, std::size_t count) {
        count = std::min(count, end - position);
        kernels::copy_bits(codeword, first, out, position, count);
        position += count;
    };
    while (position < end) {
        append(0, layout.n_data);
        append(k, layout.n_parity);
    }
    return end;
}

//! Joins packed words of \p size bits each, the first of them being word \p first.
void join(span<const std::uint8_t> words, int size, std::size_t first, packed_bits& out)
{
    for (std::size_t i = 0; i < words.size() / octets_for(size); ++i) {
        kernels::copy_bits(
            &words[i * octets_for(size)], 0, out.octets.data(), (first + i) * size, size);
    }
}

} // namespace

ldpc_ppdu_encoder::ldpc_ppdu_encoder(ldpc_method method)
    : d_method(method),
      d_information(batch_size * octets_for(1944)),
      d_codewords(batch_size * octets_for(1944))
{
}

void ldpc_ppdu_encoder::encode(bit_view payload,
                               const ldpc_parameters& parameters,
                               packed_bits& coded,
                               ldpc_trace* trace)
{
    parameters.validate();
    check_size("the payload", payload.size, parameters.n_pld, "bits");
    const ldpc_code code = ldpc_code::ht(parameters.l_ldpc, parameters.rate);
    const int k = code.k();
    const int n = code.n();
    coded.resize(parameters.n_avbits);
    if (trace != nullptr) {
        trace->shortened.resize(parameters.n_cw * k);
        trace->encoded.resize(parameters.n_cw * n);
    }

    std::size_t taken = 0;
    std::size_t sent = 0;
    for (int first = 0; first < parameters.n_cw; first += batch_size) {
        const int count = std::min(batch_size, parameters.n_cw - first);
        const span<std::uint8_t> information(d_information.data(), count * octets_for(k));
        const span<std::uint8_t> codewords(d_codewords.data(), count * octets_for(n));
        ldpc_codeword_layout layouts[batch_size];

        std::fill(information.begin(), information.end(), 0);
        for (int i = 0; i < count; ++i) {
            layouts[i] = parameters.codeword(first + i);
            kernels::copy_bits(payload.data,
                               taken,
                               &information[i * octets_for(k)],
                               0,
                               layouts[i].n_data);
            taken += layouts[i].n_data;
        }
        code.encode_packed(information, codewords, d_method);
        for (int i = 0; i < count; ++i) {
            sent = send(
                &codewords[i * octets_for(n)], k, layouts[i], coded.octets.data(), sent);
        }
        if (trace != nullptr) {
            join(information, k, first, trace->shortened);
            join(codewords, n, first, trace->encoded);
        }
    }
}

} // namespace gr::wlan
