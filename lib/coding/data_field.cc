// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/data_field.h>

#include "base/checks.h"

#include <gnuradio/wlan/coding/scrambler.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! Fills in all of the data field but the PSDU. \returns where that goes.
std::uint8_t* make_room(std::size_t length, const data_sizes& sizes, packed_bits& data)
{
    check_size("the PSDU", length, sizes.psdu_length, "octets");
    check_range("the data field's bits",
                sizes.n_data(),
                service_bits + 8 * length,
                ldpc_parameters::max_n_avbits);
    data.resize(sizes.n_data());
    data.octets[0] = sizes.service & 0xff;
    data.octets[1] = sizes.service >> 8;
    std::uint8_t* psdu = data.octets.data() + service_bits / 8;
    std::fill(psdu + length, data.octets.data() + data.octets.size(), 0);
    return psdu;
}

} // namespace

void make_data_field(span<const std::uint8_t> psdu,
                     const data_sizes& sizes,
                     packed_bits& data)
{
    std::copy(psdu.begin(), psdu.end(), make_room(psdu.size(), sizes, data));
}

void scramble_data_field(span<const std::uint8_t> psdu,
                         const data_sizes& sizes,
                         int seed,
                         packed_bits& scrambled)
{
    std::uint8_t* body = make_room(psdu.size(), sizes, scrambled);
    std::uint8_t* service = scrambled.octets.data();
    const int degree = sizes.scrambler_degree;
    int state = scramble({ service, service_bits }, service, seed, degree);
    state = scramble({ psdu.data(), 8 * psdu.size() }, body, state, degree);
    std::uint8_t* rest = body + psdu.size();
    if (const std::size_t n_rest = scrambled.size - 8 * (rest - service); n_rest > 0) {
        scramble({ rest, n_rest }, rest, state, degree);
    }
    for (int bit = sizes.tail_start; bit < sizes.tail_start + sizes.bcc.n_tail; ++bit) {
        scrambled.octets.at(bit / 8) &= ~(1U << (bit % 8));
    }
}

int descramble_data_field(bit_view scrambled,
                          const data_sizes& sizes,
                          std::vector<std::uint8_t>& psdu)
{
    check_range("psdu_length",
                sizes.psdu_length,
                0,
                (static_cast<std::int64_t>(scrambled.size) - service_bits) >> 3);
    const std::uint8_t* body = scrambled.data + service_bits / 8;
    psdu.assign(body, body + sizes.psdu_length);
    const int degree = sizes.scrambler_degree;
    const int seed = recover_seed(scrambled, degree);
    if (seed != 0) {
        scramble({ body, 8 * psdu.size() },
                 psdu.data(),
                 advance_scrambler(seed, service_bits, degree),
                 degree);
    }
    return seed;
}

std::uint16_t descramble_service(bit_view scrambled, int seed, int degree)
{
    check_range("the data field's bits",
                scrambled.size,
                service_bits,
                ldpc_parameters::max_n_avbits);
    std::uint8_t service[service_bits / 8];
    scramble({ scrambled.data, service_bits }, service, seed, degree);
    return service[0] | service[1] << 8;
}

int recover_seed(bit_view scrambled, int degree)
{
    validate_seed(1, degree);
    check_range(
        "the data field's bits", scrambled.size, degree, ldpc_parameters::max_n_avbits);
    // These SERVICE bits are zero, so they arrive as the scrambler's own output, which is
    // also its state after them.
    int state = 0;
    for (int bit = 0; bit < degree; ++bit) {
        state = state << 1 | (scrambled[bit] ? 1 : 0);
    }
    return state == 0 ? 0 : advance_scrambler(state, -degree, degree);
}

} // namespace gr::wlan
