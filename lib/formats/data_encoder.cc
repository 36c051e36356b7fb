// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/data_encoder.h>

#include "base/checks.h"
#include "coding/post_fec_padding.h"
#include "formats/framing.h"
#include "formats/single_carrier_format.h"

namespace gr::wlan {
namespace {

void require_bcc(const phy_mode& mode)
{
    if (mode.coding != fec_coding::bcc) {
        refuse("coding is \"ldpc\", but the convolutional code needs \"bcc\"");
    }
}

} // namespace

data_sizes data_field_sizes(std::int64_t length, const phy_mode& mode)
{
    mode.validate(length);
    return rules_of(mode.format).sizes(static_cast<int>(length), mode);
}

int data_symbols(std::int64_t length, const phy_mode& mode)
{
    return data_field_sizes(length, mode).n_sym;
}

ldpc_parameters ldpc_parameters::from_mode(std::int64_t length, const phy_mode& mode)
{
    const data_sizes sizes = data_field_sizes(length, mode);
    if (sizes.coding != fec_coding::ldpc) {
        refuse("coding is \"bcc\", but LDPC parameters need a mode with \"ldpc\"");
    }
    return sizes.ldpc;
}

bcc_parameters bcc_parameters::from_mode(std::int64_t length, const phy_mode& mode)
{
    const data_sizes sizes = data_field_sizes(length, mode);
    require_bcc(mode);
    return sizes.bcc;
}

void bcc_ppdu_encoder::encode(bit_view scrambled,
                              const phy_mode& mode,
                              packed_bits& coded,
                              packed_bits* unpunctured)
{
    mode.validate();
    require_bcc(mode);
    const mode_rates rates = rules_of(mode.format).rates(mode);
    if (scrambled.size == 0 || scrambled.size % rates.n_dbps() != 0) {
        refuse("the data field has ",
               scrambled.size,
               " bits, but must fill whole symbols of ",
               rates.n_dbps());
    }
    encode(scrambled, rates.encoders(), coded, unpunctured);
}

void scramble_data_field(span<const std::uint8_t> psdu,
                         const phy_mode& mode,
                         int seed,
                         packed_bits& scrambled)
{
    if (single_carrier_rules(psdu.size(), mode) != nullptr) {
        refuse("format \"",
               to_string(mode.format),
               "\" scrambles its header and its data together, so only the whole "
               "transmitter takes it");
    }
    const data_sizes sizes = data_field_sizes(psdu.size(), mode);
    if (sizes.n_sym == 0) {
        refuse("the PSDU is empty, and a sounding packet has no data field to scramble");
    }
    std::vector<std::uint8_t> buffer;
    scramble_data_field(framed_psdu(psdu, mode, sizes, buffer), sizes, seed, scrambled);
}

data_encoder::data_encoder(ldpc_method method) : d_ldpc(method) {}

const packed_bits&
data_encoder::encode(span<const std::uint8_t> psdu, const phy_mode& mode, int seed)
{
    if (const auto* rules = single_carrier_rules(psdu.size(), mode)) {
        rules->encode(psdu, mode, seed, d_coded, nullptr);
        return d_coded;
    }
    if (psdu.size() != d_length || d_mode != mode) {
        d_sizes = data_field_sizes(psdu.size(), mode);
        d_length = psdu.size();
        d_mode = mode;
    }
    if (d_sizes.n_sym == 0) {
        validate_seed(seed, d_sizes.scrambler_degree);
        d_coded.resize(0);
        return d_coded;
    }
    return encode_field(framed_psdu(psdu, mode, d_sizes, d_framed), d_sizes, seed);
}

const packed_bits& data_encoder::encode_field(span<const std::uint8_t> psdu,
                                              const data_sizes& sizes,
                                              int seed)
{
    scramble_data_field(psdu, sizes, seed, d_scrambled);
    if (sizes.coding == fec_coding::ldpc) {
        d_ldpc.encode(d_scrambled, sizes.ldpc, d_coded);
    } else {
        d_bcc.encode(d_scrambled, sizes.encoders, d_coded);
    }
    add_post_fec_padding(sizes, seed, d_coded);
    return d_coded;
}

data_stages
data_encoder::stages(span<const std::uint8_t> psdu, const phy_mode& mode, int seed)
{
    data_stages all;
    if (const auto* rules = single_carrier_rules(psdu.size(), mode)) {
        rules->encode(psdu, mode, seed, all.coded, &all);
        return all;
    }
    const data_sizes sizes = data_field_sizes(psdu.size(), mode);
    if (sizes.n_sym == 0) {
        return all;
    }
    psdu = framed_psdu(psdu, mode, sizes, d_framed);
    make_data_field(psdu, sizes, all.data);
    scramble_data_field(psdu, sizes, seed, all.scrambled);
    if (sizes.coding == fec_coding::ldpc) {
        ldpc_trace trace;
        d_ldpc.encode(all.scrambled, sizes.ldpc, all.coded, &trace);
        all.shortened = std::move(trace.shortened);
        all.encoded = std::move(trace.encoded);
    } else {
        d_bcc.encode(all.scrambled, sizes.encoders, all.coded, &all.encoded);
    }
    add_post_fec_padding(sizes, seed, all.coded);
    return all;
}

} // namespace gr::wlan
