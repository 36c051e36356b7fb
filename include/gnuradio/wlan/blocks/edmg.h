// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/coding/scrambler.h>
#include <gnuradio/wlan/formats/dmg/edmg_header_decoder.h>
#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>
#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>

#include <optional>

/*! \file
 * Blocks for EDMG-Header-A in the second and later PPDUs of an A-PPDU.
 */

namespace gr::wlan {

/*!
 * What the blocks share: a mode, and the data scrambler's state.
 *
 * The metadata keys `phy`, `ncb`, `nsts` and `scrambler_seed` override the settings for
 * one header. On the way out those four hold what was used, and `scrambler_state` holds
 * the state after the header.
 */
class WLAN_API edmg_header_block : public pdu_block
{
public:
    //! The state at the start of the next header.
    int state();
    void set_state(int state);

protected:
    /*!
     * \param chain Whether the state runs on from each header to the next, over the
     *        `n_data_bits` scrambled bits that its metadata says lie between them.
     */
    edmg_header_block(const std::string& name,
                      int state,
                      const edmg_mode& mode,
                      bool chain);

    //! Replaces the contents of \p frame. \returns false if it is beyond repair.
    virtual bool convert(pdu& frame, int state, const edmg_mode& mode) = 0;

private:
    void process(pdu& frame) final;

    int d_state;
    edmg_mode d_mode;
    bool d_chain;
};

enum class edmg_output {
    bits,    //!< Coded bits, packed.
    symbols, //!< As from edmg_modulate().
    samples  //!< The same for SC. For OFDM, as from edmg_ofdm_modulator.
};

//! Reads "bits", "symbols" or "samples".
WLAN_API edmg_output parse_edmg_output(const std::string& text);

struct edmg_encoder_options {
    edmg_output output = edmg_output::bits;
    bool chain = false;  //!< See edmg_header_block.
    bool stages = false; //!< Adds each stage, packed, as `stage_data` and so on.
    edmg_guard_options guards;
    std::vector<std::complex<float>> pilots; //!< See edmg_ofdm_modulator.
    int prefix = edmg_ofdm_modulator::short_prefix;
    //! If given, an empty PDU asks for a header with these fields.
    std::optional<edmg_fields> fields = std::nullopt;
    //! Whether each PDU is instead the PSDU that follows, and so gives `psdu_length`.
    bool psdu_input = false;
};

/*!
 * Turns a header into one PDU that holds all streams, one after another.
 *
 * The header is the PDU's 14 octets, or is packed from the options' fields, which
 * metadata keys of the same names override. A field that neither names is zero, except
 * that `bw` marks the first NCB channels, and `n_ss` is NSTS, or half of it with `stbc`.
 */
class WLAN_API edmg_header_encoder : public edmg_header_block
{
public:
    using sptr = std::shared_ptr<edmg_header_encoder>;
    static sptr make(int state = default_seed,
                     const edmg_mode& mode = {},
                     const edmg_encoder_options& options = {});
    edmg_header_encoder(int state,
                        const edmg_mode& mode,
                        const edmg_encoder_options& options);

    //! Replaces all the fields, from the next header on.
    void set_fields(const edmg_fields& fields);

private:
    bool convert(pdu& frame, int state, const edmg_mode& mode) override;
    packed_bits header_for(const pdu& frame, const edmg_mode& mode) const;
    bool wants_ofdm_samples(const edmg_mode& mode) const;

    edmg_encoder_options d_options;
    edmg_ofdm_modulator d_ofdm;
};

/*!
 * Turns soft bits (floats) or equalised symbols (complex) back into 14 octets. A header
 * that fails leaves by the error port, and a chained state runs on all the same.
 */
class WLAN_API edmg_header_decoder : public edmg_header_block
{
public:
    using sptr = std::shared_ptr<edmg_header_decoder>;
    static sptr
    make(int state = default_seed, const edmg_mode& mode = {}, bool chain = false);
    edmg_header_decoder(int state, const edmg_mode& mode, bool chain);

private:
    bool convert(pdu& frame, int state, const edmg_mode& mode) override;

    edmg_header_a_decoder d_decoder;
};

} // namespace gr::wlan
