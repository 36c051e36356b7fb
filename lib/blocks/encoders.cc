// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/encoders.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"

namespace gr::wlan {
namespace {

bit_view scrambled_bits(const pdu& frame)
{
    if (!frame.find("n_bits")) {
        refuse("metadata key n_bits is missing; the scrambler block adds it");
    }
    return frame.bits();
}

} // namespace

parameter_calculator::sptr parameter_calculator::make(const phy_mode& mode)
{
    return gnuradio::make_block_sptr<parameter_calculator>(mode);
}

parameter_calculator::parameter_calculator(const phy_mode& mode)
    : pdu_block("parameter_calculator")
{
    set_mode(mode);
}

phy_mode parameter_calculator::mode()
{
    const std::lock_guard lock(d_settings);
    return d_mode;
}

void parameter_calculator::set_mode(const phy_mode& mode)
{
    mode.validate();
    const std::lock_guard lock(d_settings);
    d_mode = mode;
}

void parameter_calculator::process(pdu& frame)
{
    const phy_mode mode = read_mode(frame, d_mode);
    write_mode(frame, mode);
    write_parameters(frame, frame.octets().size(), mode);
    frame.erase("n_bits");
    publish(frame);
}

scrambler::sptr scrambler::make(int seed, bool advance_seed)
{
    return gnuradio::make_block_sptr<scrambler>(seed, advance_seed);
}

scrambler::scrambler(int seed, bool advance_seed)
    : pdu_block("scrambler"), d_seed(seed), d_advance_seed(advance_seed)
{
    validate_seed(seed);
}

int scrambler::seed()
{
    const std::lock_guard lock(d_settings);
    return d_seed;
}

void scrambler::set_seed(int seed)
{
    validate_seed(seed);
    const std::lock_guard lock(d_settings);
    d_seed = seed;
}

void scrambler::process(pdu& frame)
{
    const frame_seed seed(frame, d_seed);
    if (frame.find("n_bits")) {
        const bit_view bits = frame.bits();
        d_scrambled.resize(bits.size);
        scramble(bits, d_scrambled.octets.data(), seed.value());
    } else {
        scramble_data_field(frame.octets(), read_mode(frame), seed.value(), d_scrambled);
    }
    frame.set_bits(d_scrambled);
    frame.set_integer("scrambler_seed", seed.value());
    d_seed = seed.next_setting(d_advance_seed);
    publish(frame);
}

ldpc_encoder::sptr ldpc_encoder::make(ldpc_method method)
{
    return gnuradio::make_block_sptr<ldpc_encoder>(method);
}

ldpc_encoder::ldpc_encoder(ldpc_method method)
    : pdu_block("ldpc_encoder"), d_encoder(method)
{
}

void ldpc_encoder::process(pdu& frame)
{
    const ldpc_parameters parameters = read_ldpc_parameters(frame);
    d_encoder.encode(scrambled_bits(frame), parameters, d_coded);
    frame.set_bits(d_coded);
    publish(frame);
}

bcc_encoder::sptr bcc_encoder::make() { return gnuradio::make_block_sptr<bcc_encoder>(); }

bcc_encoder::bcc_encoder() : pdu_block("bcc_encoder") {}

void bcc_encoder::process(pdu& frame)
{
    const int length = read_parameter(frame, "psdu_length");
    const phy_mode mode = read_mode(frame);
    const int n_data = bcc_parameters::from_mode(length, mode).n_data();
    const bit_view scrambled = scrambled_bits(frame);
    check_size("the scrambled data field", scrambled.size, n_data, "bits");
    d_encoder.encode(scrambled, mode, d_coded);
    frame.set_bits(d_coded);
    publish(frame);
}

} // namespace gr::wlan
