// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/data_encoder.h>

#include <algorithm>

namespace gr::wlan {
namespace {

void assemble(span<const std::uint8_t> psdu, const phy_mode& mode, packed_bits& data)
{
    mode.validate(psdu.size());
    data.resize(mode.coding == fec_coding::ldpc
                    ? service_bits + 8 * psdu.size()
                    : bcc_parameters::from_mode(psdu.size(), mode).n_data());
    const auto first = std::fill_n(data.octets.begin(), service_bits / 8, 0);
    std::fill(std::copy(psdu.begin(), psdu.end(), first), data.octets.end(), 0);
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
    assemble(psdu, mode, scrambled);
    scramble(scrambled, scrambled.octets.data(), seed);
    if (mode.coding == fec_coding::bcc) {
        std::uint8_t* tail = &scrambled.octets[service_bits / 8 + psdu.size()];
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
    assemble(psdu, mode, all.data);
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
