// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/decoders.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"
#include "blocks/psdu.h"

namespace gr::wlan {
namespace {

//! The frame's mode, in which the coding need not be named.
phy_mode mode_coded_with(const pdu& frame, fec_coding coding)
{
    const phy_mode mode = read_mode(frame, phy_mode::ht(0, coding));
    if (mode.coding != coding) {
        refuse("coding is \"",
               to_string(mode.coding),
               "\", but this block needs \"",
               to_string(coding),
               "\"");
    }
    return mode;
}

void write_decoded(pdu& frame, const decoded_data& decoded)
{
    frame.set_octets(decoded.psdu);
    frame.set_flag("ok", decoded.ok);
    if (decoded.scrambler_seed != 0) {
        frame.set_integer("scrambler_seed", decoded.scrambler_seed);
    } else {
        frame.erase("scrambler_seed");
    }
}

void write_codewords(pdu& frame, const decoded_data& decoded)
{
    const std::size_t count = decoded.codewords.size();
    const pmt::pmt_t ok = pmt::make_u8vector(count, 0);
    const pmt::pmt_t iterations = pmt::make_s32vector(count, 0);
    for (std::size_t i = 0; i < count; ++i) {
        pmt::u8vector_set(ok, i, decoded.codewords[i].ok ? 1 : 0);
        pmt::s32vector_set(iterations, i, decoded.codewords[i].iterations);
    }
    frame.set_real("iterations", decoded.iterations);
    frame.set("codeword_ok", ok);
    frame.set("codeword_iterations", iterations);
}

} // namespace

ldpc_decoder::sptr ldpc_decoder::make(const ldpc_decoder_options& options)
{
    return gnuradio::make_block_sptr<ldpc_decoder>(options);
}

ldpc_decoder::ldpc_decoder(const ldpc_decoder_options& options)
    : pdu_block("ldpc_decoder"), d_decoder(options)
{
}

void ldpc_decoder::process(pdu& frame)
{
    const span<const float> soft = frame.floats();
    // Only the mode tells which octets are the delimiter and the padding.
    const bool is_padded = stated_limits(frame).eof;
    const decoded_data& decoded =
        frame.find("n_cw") && !is_padded
            ? d_decoder.decode(soft, read_ldpc_parameters(frame))
            : d_decoder.decode(soft,
                               read_parameter(frame, "psdu_length"),
                               mode_coded_with(frame, fec_coding::ldpc));
    write_decoded(frame, decoded);
    write_codewords(frame, decoded);
    publish(frame);
}

bcc_decoder::sptr bcc_decoder::make() { return gnuradio::make_block_sptr<bcc_decoder>(); }

bcc_decoder::bcc_decoder() : pdu_block("bcc_decoder") {}

void bcc_decoder::process(pdu& frame)
{
    const span<const float> soft = frame.floats();
    const int length = read_parameter(frame, "psdu_length");
    write_decoded(
        frame, d_decoder.decode(soft, length, mode_coded_with(frame, fec_coding::bcc)));
    publish(frame);
}

} // namespace gr::wlan
