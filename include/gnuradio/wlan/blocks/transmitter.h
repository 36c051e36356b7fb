// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/burst_source.h>
#include <gnuradio/wlan/formats/data_encoder.h>

namespace gr::wlan {

//! Turns the coded bits from ldpc_encoder or bcc_encoder into bursts.
class WLAN_API ofdm_modulator : public burst_source
{
public:
    using sptr = std::shared_ptr<ofdm_modulator>;
    static sptr make(const burst_options& options = {});
    explicit ofdm_modulator(const burst_options& options);

private:
    void process(pdu& frame) override;
};

/*!
 * Turns PSDUs, which include their FCS, into bursts: the whole chain in one block.
 * Where the metadata says that the FCS is missing, it is appended.
 *
 * A metadata key named like a field of the mode, or `scrambler_seed`, overrides the
 * block's setting for that frame.
 */
class WLAN_API transmitter : public burst_source
{
public:
    using sptr = std::shared_ptr<transmitter>;
    //! \p seed and \p advance_seed are as for the scrambler block.
    static sptr make(const phy_mode& mode = {},
                     int seed = default_seed,
                     bool advance_seed = false,
                     const burst_options& options = {});
    transmitter(const phy_mode& mode,
                int seed,
                bool advance_seed,
                const burst_options& options);

    phy_mode mode();
    //! Applies to the frames that arrive from now on.
    void set_mode(const phy_mode& mode);

    //! Refuses a rate that is too low for mode().
    void set_sample_rate(double sample_rate) override;

    //! The seed of the next frame.
    int seed();
    void set_seed(int seed);

protected:
    transmitter(const std::string& name,
                const phy_mode& mode,
                int seed,
                bool advance_seed,
                const burst_options& options);

    //! Refuses a mode that set_mode() must not take.
    virtual void check_mode(const phy_mode& mode) const;

private:
    void process(pdu& frame) override;
    bit_view coded_bits(const pdu& frame, const phy_mode& mode, int seed) override;

    phy_mode d_mode;
    data_encoder d_encoder;
};

} // namespace gr::wlan
