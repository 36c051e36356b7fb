// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/encoders.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"
#include "blocks/psdu.h"
#include "coding/post_fec_padding.h"

namespace gr::wlan {
namespace {

bit_view scrambled_bits(const pdu& frame)
{
    if (!frame.find("n_bits")) {
        refuse("metadata key n_bits is missing; the scrambler block adds it");
    }
    return frame.bits();
}

//! Fills the last symbols, in a format that leaves part of them free.
void pad_symbols(const pdu& frame, packed_bits& coded)
{
    if (frame.find("n_post_fec")) {
        const data_sizes sizes =
            data_field_sizes(read_parameter(frame, "psdu_length"), read_mode(frame));
        add_post_fec_padding(
            sizes, recover_seed(frame.bits(), sizes.scrambler_degree), coded);
    }
}

void check_ht_code(const ldpc_code& code)
{
    const bool sizes_fit = code.block_columns() == 24 && code.n() % 648 == 0;
    if (!sizes_fit || !(code == ldpc_code::ht(code.n(), code.rate()))) {
        refuse("the code is not an HT code; ldpc_encoder_bb takes any code");
    }
}

ldpc_parameters shortened_to_fit(const ldpc_code& code, std::int64_t n_bits)
{
    check_range("the PDU's bit count", n_bits, 1, ldpc_parameters::max_n_avbits / 4);
    ldpc_parameters parameters;
    parameters.rate = code.rate();
    parameters.l_ldpc = code.n();
    parameters.n_pld = static_cast<int>(n_bits);
    parameters.n_cw = (parameters.n_pld - 1) / code.k() + 1;
    parameters.n_shrt = parameters.n_cw * code.k() - parameters.n_pld;
    parameters.n_avbits = parameters.n_cw * code.n() - parameters.n_shrt;
    return parameters;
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
    // A frame like the one before gets the same dictionary, with no need to work it out.
    thread_local struct {
        pmt::pmt_t given;
        std::size_t length = 0;
        phy_mode base;
        pmt::pmt_t sent;
    } last;
    static const pmt::pmt_t out = pmt::mp("out");
    complete_psdu(frame);
    const pmt::pmt_t given = frame.unchanged_metadata();
    const std::size_t length = frame.octets().size();
    if (!(given && given == last.given && length == last.length && d_mode == last.base)) {
        const phy_mode mode = read_mode(frame, d_mode);
        write_mode(frame, mode);
        write_parameters(frame, length, mode);
        frame.erase("n_bits");
        last = { given, length, d_mode, pmt::car(frame.to_message()) };
    }
    message_port_pub(out, pmt::cons(last.sent, frame.data()));
}

scrambler::sptr scrambler::make(int seed, bool advance_seed, int degree)
{
    return gnuradio::make_block_sptr<scrambler>(seed, advance_seed, degree);
}

scrambler::scrambler(int seed, bool advance_seed, int degree)
    : pdu_block("scrambler"), d_seed(seed), d_advance_seed(advance_seed), d_degree(degree)
{
    validate_seed(seed, degree);
}

int scrambler::seed()
{
    const std::lock_guard lock(d_settings);
    return d_seed;
}

void scrambler::set_seed(int seed)
{
    validate_seed(seed, d_degree);
    const std::lock_guard lock(d_settings);
    d_seed = seed;
}

void scrambler::process(pdu& frame)
{
    const std::optional<int> own = frame.integer("scrambler_seed");
    int seed = own.value_or(d_seed);
    if (frame.find("n_bits")) {
        const bit_view bits = frame.bits();
        d_scrambled.resize(bits.size);
        scramble(bits, d_scrambled.octets.data(), seed, d_degree);
    } else {
        complete_psdu(frame);
        const phy_mode mode = read_mode(frame);
        seed = own.value_or(seed_within(d_seed, mode.scrambler_degree()));
        scramble_data_field(frame.octets(), mode, seed, d_scrambled);
    }
    frame.set_bits(d_scrambled);
    frame.set_integer("scrambler_seed", seed);
    if (d_advance_seed && !own) {
        d_seed = next_seed(d_seed, d_degree);
    }
    publish(frame);
}

ldpc_encoder::sptr ldpc_encoder::make(ldpc_method method)
{
    return gnuradio::make_block_sptr<ldpc_encoder>(method);
}

ldpc_encoder::sptr ldpc_encoder::make(ldpc_method method, const ldpc_code& code)
{
    return gnuradio::make_block_sptr<ldpc_encoder>(method, code);
}

ldpc_encoder::ldpc_encoder(ldpc_method method, std::optional<ldpc_code> code)
    : pdu_block("ldpc_encoder"), d_encoder(method), d_code(std::move(code))
{
    if (d_code) {
        check_ht_code(*d_code);
    }
}

void ldpc_encoder::process(pdu& frame)
{
    if (d_code) {
        const bit_view bits = frame.bits();
        const ldpc_parameters parameters =
            shortened_to_fit(*d_code, static_cast<std::int64_t>(bits.size));
        d_encoder.encode(bits, parameters, d_coded);
        write_ldpc_parameters(frame, parameters);
    } else {
        const ldpc_parameters parameters = read_ldpc_parameters(frame);
        d_encoder.encode(scrambled_bits(frame), parameters, d_coded);
        pad_symbols(frame, d_coded);
    }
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
    d_encoder.encode(scrambled, data_field_sizes(length, mode).encoders, d_coded);
    pad_symbols(frame, d_coded);
    frame.set_bits(d_coded);
    publish(frame);
}

} // namespace gr::wlan
