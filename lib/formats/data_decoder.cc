// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/data_decoder.h>

#include "base/checks.h"
#include "coding/post_fec_padding.h"
#include "formats/framing.h"
#include "formats/single_carrier_format.h"

#include <gnuradio/wlan/formats/data_encoder.h>

#include <algorithm>

namespace gr::wlan {
namespace {

data_sizes sizes_to_decode(std::int64_t length, const phy_mode& mode)
{
    const data_sizes sizes = data_field_sizes(length, mode);
    if (sizes.n_sym == 0) {
        refuse("length is 0, and a sounding packet has no data field to decode");
    }
    return sizes;
}

//! Each convolutional encoder is in state zero after its tail, so later bits add nothing.
std::size_t bits_to_decode(std::size_t n_soft, const data_sizes& sizes)
{
    const code_rate rate = sizes.encoders.rate;
    return std::min<std::size_t>(sizes.tail_start + sizes.bcc.n_tail,
                                 n_soft * rate.numerator / rate.denominator);
}

} // namespace

data_decoder::data_decoder(const ldpc_decoder_options& options)
    : d_options(options), d_ldpc(options)
{
}

const decoded_data& data_decoder::decode(span<const float> soft,
                                         const ldpc_parameters& parameters)
{
    if (parameters.n_pld <= service_bits || parameters.n_pld % 8 != 0) {
        refuse("n_pld is ",
               parameters.n_pld,
               ", but must be 16 bits of SERVICE and one or more whole octets");
    }
    d_ldpc.decode(soft, parameters, d_scrambled, d_result.codewords);
    data_sizes sizes;
    sizes.psdu_length = (parameters.n_pld - service_bits) / 8;
    return descramble(sizes);
}

const decoded_data&
data_decoder::decode(span<const float> soft, std::int64_t length, const phy_mode& mode)
{
    if (const auto* rules = single_carrier_rules(length, mode)) {
        d_result = rules->decode(soft, static_cast<int>(length), mode, d_options);
        return d_result;
    }
    const data_sizes sizes = sizes_to_decode(length, mode);
    if (sizes.coding == fec_coding::ldpc) {
        if (sizes.post_fec.any()) {
            check_size("soft", soft.size(), sizes.n_coded(), "values");
        }
        std::vector<float> buffer;
        soft = without_post_fec_padding(soft, sizes, buffer);
        d_ldpc.decode(soft, sizes.ldpc, d_scrambled, d_result.codewords);
        descramble(sizes);
    } else {
        d_quantized.resize(soft.size());
        quantize_soft_bits(soft, d_quantized);
        decode_field(d_quantized, sizes);
    }
    return unframed(length, mode);
}

const decoded_data& data_decoder::decode(span<const std::int8_t> soft,
                                         std::int64_t length,
                                         const phy_mode& mode)
{
    if (single_carrier_rules(length, mode) != nullptr) {
        return decode(std::vector<float>(soft.begin(), soft.end()), length, mode);
    }
    decode_field(soft, sizes_to_decode(length, mode));
    return unframed(length, mode);
}

const decoded_data& data_decoder::unframed(std::int64_t length, const phy_mode& mode)
{
    unframe_psdu(d_result.psdu, static_cast<int>(length), mode);
    return d_result;
}

const decoded_data& data_decoder::decode_field(span<const std::int8_t> soft,
                                               const data_sizes& sizes)
{
    check_size("soft", soft.size(), sizes.n_coded(), "values");
    std::vector<std::int8_t> buffer;
    soft = without_post_fec_padding(soft, sizes, buffer);
    if (sizes.coding == fec_coding::ldpc) {
        d_ldpc.decode(soft, sizes.ldpc, d_scrambled, d_result.codewords);
    } else {
        d_bcc.decode(
            soft, sizes.encoders, bits_to_decode(soft.size(), sizes), d_scrambled);
        d_result.codewords.clear();
    }
    return descramble(sizes);
}

const decoded_data& data_decoder::decode_start(span<const std::int8_t> soft,
                                               const data_sizes& sizes,
                                               bool may_give_up)
{
    std::vector<std::int8_t> buffer;
    soft = without_post_fec_padding(soft, sizes, buffer);
    if (sizes.coding == fec_coding::ldpc) {
        d_ldpc.decode_start(
            soft, sizes.ldpc, may_give_up, d_scrambled, d_result.codewords);
    } else {
        d_bcc.decode(
            soft, sizes.encoders, bits_to_decode(soft.size(), sizes), d_scrambled);
        d_result.codewords.clear();
    }
    d_scrambled.resize(std::max<std::size_t>(d_scrambled.size, service_bits));
    data_sizes found = sizes;
    found.psdu_length =
        std::min<std::size_t>(sizes.psdu_length, (d_scrambled.size - service_bits) / 8);
    descramble(found);
    d_result.ok = d_result.ok && found.psdu_length == sizes.psdu_length;
    return d_result;
}

const decoded_data& data_decoder::descramble(const data_sizes& sizes)
{
    d_result.scrambler_seed = descramble_data_field(d_scrambled, sizes, d_result.psdu);
    d_result.ok = d_result.scrambler_seed != 0;
    d_result.service = d_result.ok ? descramble_service(d_scrambled,
                                                        d_result.scrambler_seed,
                                                        sizes.scrambler_degree)
                                   : 0;
    d_result.iterations = 0;
    for (const ldpc_status& codeword : d_result.codewords) {
        d_result.ok = d_result.ok && codeword.ok;
        d_result.iterations += codeword.iterations;
    }
    d_result.iterations /= std::max<std::size_t>(1, d_result.codewords.size());
    return d_result;
}

} // namespace gr::wlan
