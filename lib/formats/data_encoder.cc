// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/data_encoder.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! Makes room for the data field. \returns where the PSDU goes.
std::uint8_t* make_room(std::size_t length, const phy_mode& mode, packed_bits& data)
{
    mode.validate(length);
    data.resize(mode.coding == fec_coding::ldpc
                    ? service_bits + 8 * length
                    : bcc_parameters::from_mode(length, mode).n_data());
    std::uint8_t* psdu = std::fill_n(data.octets.data(), service_bits / 8, 0);
    std::fill(psdu + length, data.octets.data() + data.octets.size(), 0);
    return psdu;
}

} // namespace

int data_symbols(std::int64_t length, const phy_mode& mode)
{
    return mode.coding == fec_coding::ldpc
               ? ldpc_parameters::from_mode(length, mode).n_sym
               : bcc_parameters::from_mode(length, mode).n_sym;
}

void scramble_data_field(span<const std::uint8_t> psdu,
                         const phy_mode& mode,
                         int seed,
                         packed_bits& scrambled)
{
    std::uint8_t* body = make_room(psdu.size(), mode, scrambled);
    std::uint8_t* service = scrambled.octets.data();
    int state = scramble({ service, service_bits }, service, seed);
    state = scramble({ psdu.data(), 8 * psdu.size() }, body, state);
    if (mode.coding == fec_coding::bcc) {
        std::uint8_t* tail = body + psdu.size();
        scramble({ tail, scrambled.size - 8 * (tail - service) }, tail, state);
        for (int bit = 0; bit < bcc_tail_bits * mode.n_es(); ++bit) {
            tail[bit / 8] &= ~(1U << (bit % 8));
        }
    }
}

data_encoder::data_encoder(ldpc_method method) : d_ldpc(method) {}

const packed_bits&
data_encoder::encode(span<const std::uint8_t> psdu, const phy_mode& mode, int seed)
{
    scramble_data_field(psdu, mode, seed, d_scrambled);
    if (mode.coding == fec_coding::ldpc) {
        d_ldpc.encode(
            d_scrambled, ldpc_parameters::from_mode(psdu.size(), mode), d_coded);
    } else {
        d_bcc.encode(d_scrambled, mode, d_coded);
    }
    return d_coded;
}

data_stages
data_encoder::stages(span<const std::uint8_t> psdu, const phy_mode& mode, int seed)
{
    data_stages all;
    std::copy(psdu.begin(), psdu.end(), make_room(psdu.size(), mode, all.data));
    scramble_data_field(psdu, mode, seed, all.scrambled);
    if (mode.coding == fec_coding::ldpc) {
        ldpc_trace trace;
        d_ldpc.encode(all.scrambled,
                      ldpc_parameters::from_mode(psdu.size(), mode),
                      all.coded,
                      &trace);
        all.shortened = std::move(trace.shortened);
        all.encoded = std::move(trace.encoded);
    } else {
        d_bcc.encode(all.scrambled, mode, all.coded, &all.encoded);
    }
    return all;
}

} // namespace gr::wlan
