// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/formats/data_decoder.h>

/*! \file
 * From a PDU of the data field's soft values, as floats, to the PSDU.
 *
 * The metadata must have `psdu_length` and the mode, as parameter_calculator writes them.
 * It is kept, and gains `ok` and the recovered `scrambler_seed`: see decoded_data. A
 * frame that fails to decode is no error. It comes out as the best guess, with `ok`
 * false.
 */

namespace gr::wlan {

/*!
 * The inverse of scrambler and ldpc_encoder. Like the encoder, it follows the LDPC
 * parameters in the metadata, where there are any.
 *
 * It also adds `iterations`, the mean for a codeword, and the vectors `codeword_ok`
 * and `codeword_iterations`.
 */
class WLAN_API ldpc_decoder : public pdu_block
{
public:
    using sptr = std::shared_ptr<ldpc_decoder>;
    static sptr make(const ldpc_decoder_options& options = {});
    explicit ldpc_decoder(const ldpc_decoder_options& options);

private:
    void process(pdu& frame) override;

    data_decoder d_decoder;
};

//! The inverse of scrambler and bcc_encoder.
class WLAN_API bcc_decoder : public pdu_block
{
public:
    using sptr = std::shared_ptr<bcc_decoder>;
    static sptr make();
    bcc_decoder();

private:
    void process(pdu& frame) override;

    data_decoder d_decoder;
};

} // namespace gr::wlan
