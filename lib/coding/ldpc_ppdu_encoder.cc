// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/ldpc_ppdu_encoder.h>

#include "base/checks.h"
#include "coding/shares.h"
#include "kernels/bits.h"

#include <algorithm>
#include <utility>

// Shortening, puncturing and repetition: IEEE 802.11-2020 19.3.11.7.5.

namespace gr::wlan {
namespace {

//! Codewords encoded in one go: whole vectors of them, and all in the first-level cache.
constexpr int batch_size = 16;

constexpr std::size_t batch_room = batch_size * octets_for(1944) + kernels::run_slack;

//! Gathers runs of bits, to copy many in one call.
class run_list
{
public:
    run_list(const std::uint8_t* from, std::uint8_t* to) : d_from(from), d_to(to) {}

    void add(std::size_t from, std::size_t to, std::size_t count)
    {
        if (d_size == std::size(d_runs)) {
            copy();
        }
        d_runs[d_size] = { static_cast<std::uint32_t>(from),
                           static_cast<std::uint32_t>(to),
                           static_cast<std::uint32_t>(count) };
        d_size += count > 0 ? 1 : 0;
    }

    void copy() { kernels::copy_runs(d_from, d_to, d_runs, std::exchange(d_size, 0)); }

private:
    const std::uint8_t* d_from;
    std::uint8_t* d_to;
    kernels::bit_run d_runs[4 * batch_size];
    std::size_t d_size = 0;
};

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
    : d_method(method), d_information(batch_room), d_codewords(batch_room)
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
    const std::size_t row_in = octets_for(k);
    const std::size_t row_out = octets_for(n);
    const shares shortened(parameters.n_shrt, parameters.n_cw);
    const shares punctured(parameters.n_punc, parameters.n_cw);
    const shares repeated(parameters.n_rep, parameters.n_cw);
    coded.octets.resize(octets_for(parameters.n_avbits) + kernels::run_slack);
    if (trace != nullptr) {
        trace->shortened.resize(parameters.n_cw * k);
        trace->encoded.resize(parameters.n_cw * n);
    }

    std::size_t taken = 0;
    std::size_t sent = 0;
    for (int first = 0; first < parameters.n_cw; first += batch_size) {
        const int count = std::min(batch_size, parameters.n_cw - first);
        const span<std::uint8_t> information(d_information.data(), count * row_in);
        const span<std::uint8_t> codewords(d_codewords.data(), count * row_out);
        // copy_runs() reads past its input, so the payload is staged in d_codewords.
        const std::size_t start = taken / 8;
        run_list filling(codewords.data(), information.data());
        run_list sending(codewords.data(), coded.octets.data());
        std::size_t n_data[batch_size];
        for (int i = 0; i < count; ++i) {
            n_data[i] = k - shortened.of(first + i);
            filling.add(taken - 8 * start, 8 * i * row_in, n_data[i]);
            taken += n_data[i];
        }
        std::copy(
            payload.data + start, payload.data + octets_for(taken), codewords.data());
        filling.copy();
        for (int i = 0; i < count; ++i) {
            std::uint8_t* row = &information[i * row_in];
            std::fill(row + octets_for(n_data[i]), row + row_in, 0);
        }
        code.encode_packed(information, codewords, d_method);

        for (int i = 0; i < count; ++i) {
            const std::size_t n_parity = n - k - punctured.of(first + i);
            const std::size_t end = sent + n_data[i] + n_parity + repeated.of(first + i);
            const auto send = [&](int from, std::size_t most) {
                const std::size_t size = std::min(most, end - sent);
                sending.add(i * n + from, sent, size);
                sent += size;
            };
            while (sent < end) {
                send(0, n_data[i]);
                send(k, n_parity);
            }
        }
        sending.copy();
        if (trace != nullptr) {
            join(information, k, first, trace->shortened);
            join(codewords, n, first, trace->encoded);
        }
    }
    coded.resize(parameters.n_avbits);
}

} // namespace gr::wlan
