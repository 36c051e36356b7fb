// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/formats/data_encoder.h>

#include <optional>

/*! \file
 * The coding stages, one block each:
 * parameter_calculator -> scrambler -> ldpc_encoder or bcc_encoder.
 *
 * Incoming metadata is kept. Bit PDUs are packed, with their count under `n_bits`.
 */

namespace gr::wlan {

/*!
 * Adds the mode, `psdu_length` and the coding parameters to a PSDU's metadata.
 * A key named like a field of the mode overrides that field for the frame.
 */
class WLAN_API parameter_calculator : public pdu_block
{
public:
    using sptr = std::shared_ptr<parameter_calculator>;
    static sptr make(const phy_mode& mode = {});
    explicit parameter_calculator(const phy_mode& mode);

    phy_mode mode();
    void set_mode(const phy_mode& mode);

private:
    void process(pdu& frame) override;

    phy_mode d_mode;
};

/*!
 * Turns a PSDU into the scrambled data field, and adds the `scrambler_seed` used.
 * A PDU that has `n_bits` is scrambled bit for bit, with nothing added.
 */
class WLAN_API scrambler : public pdu_block
{
public:
    using sptr = std::shared_ptr<scrambler>;
    /*!
     * \param advance_seed Whether each frame takes the next seed. A frame that brings
     *                     its own `scrambler_seed` uses none of them up.
     * \param degree 11 for the seeds of EHT, up to 2047, and for its sequence on a PDU
     *               that has `n_bits`. A PSDU always gets the sequence of its mode.
     */
    static sptr make(int seed = default_seed,
                     bool advance_seed = false,
                     int degree = legacy_scrambler_degree);
    scrambler(int seed, bool advance_seed, int degree = legacy_scrambler_degree);

    //! The seed of the next frame.
    int seed();
    void set_seed(int seed);

private:
    void process(pdu& frame) override;

    int d_seed;
    bool d_advance_seed;
    int d_degree;
    packed_bits d_scrambled;
};

//! Shortens, encodes, punctures and repeats, by the parameters in the metadata.
class WLAN_API ldpc_encoder : public pdu_block
{
public:
    using sptr = std::shared_ptr<ldpc_encoder>;
    static sptr make(ldpc_method method = ldpc_method::automatic);
    /*!
     * With one HT \p code for every PDU, whose bits are shared among as few codewords as
     * hold them. They are shortened, but neither punctured nor repeated. The parameters
     * go into the metadata, for ldpc_decoder.
     */
    static sptr make(ldpc_method method, const ldpc_code& code);
    explicit ldpc_encoder(ldpc_method method,
                          std::optional<ldpc_code> code = std::nullopt);

private:
    void process(pdu& frame) override;

    ldpc_ppdu_encoder d_encoder;
    std::optional<ldpc_code> d_code;
    packed_bits d_coded;
};

//! Encodes with the convolutional code and punctures, by the mode in the metadata.
class WLAN_API bcc_encoder : public pdu_block
{
public:
    using sptr = std::shared_ptr<bcc_encoder>;
    static sptr make();
    bcc_encoder();

private:
    void process(pdu& frame) override;

    bcc_ppdu_encoder d_encoder;
    packed_bits d_coded;
};

} // namespace gr::wlan
