// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/band_edge.h"
#include "formats/dmg/dmg_channel.h"

namespace gr::wlan::dmg {

/*!
 * The MMSE equaliser of single-carrier blocks, in the frequency domain. The guard before
 * a block is its cyclic prefix, and the guards tell the phase and the clock's drift.
 */
class block_equalizer
{
public:
    //! Both must outlive it. \param tracking False if phase and clock are known to be
    //! steady.
    block_equalizer(const locked_signal& signal,
                    const channel_estimate& channel,
                    bool tracking = true);

    //! The sample up to which the block whose symbols start at \p chip is read, at most.
    std::int64_t needed(std::int64_t chip, guard_type guard) const;

    //! The block's symbols, scaled so that their ideal I and Q are odd whole numbers.
    //! They are valid until the next call.
    span<const gr_complex> equalize(std::int64_t chip, guard_type guard, int n_bpsc);

    //! How strong the last block's guard was: 1 as in the CEF, and 0 without a signal.
    float guard_level() const { return d_guard_level; }
    //! How far the clock has drifted, in samples.
    std::int64_t slip() const;
    //! The carrier's offset that is left, in radians a chip.
    double frequency() const { return d_phase.rate() / block_chips; }

private:
    bool follows_edge() const { return d_tracking && d_signal.oversample() == 1; }
    void set_weights();
    void filter(std::int64_t first, double advance);
    void track(guard_type guard);
    void follow_band_edge(guard_type guard, int n_bpsc, gr_complex turn);

    const locked_signal& d_signal;
    bool d_tracking;
    float d_noise;
    band_edge d_edge;
    int d_idle_blocks = 0; //!< Until the band edge is looked at again.
    tone_row d_response;
    tone_row d_weights;
    double d_error_power = 0;             //!< Of an equalised chip.
    std::array<int, 3> d_window_starts{}; //!< By guard_type,
    std::array<float, 3> d_leakages{};    //!< as is this.
    drift_tracker d_phase;
    drift_tracker d_clock;
    float d_guard_level = 1;
    tone_row d_window, d_spectrum, d_ramp, d_chips, d_decided;
};

//! Turns equalised blocks into soft values, in the order of the coded bits.
class block_demapper
{
public:
    //! Starts a data field.
    void begin(const sc_coding& coding);
    void add(span<const gr_complex> symbols);

    span<const std::int8_t> soft() const { return d_soft; }
    //! The mean squared distance from the nearest ideal point, at unit power.
    double error_power() const;

private:
    int d_n_bpsc = 0;
    int d_interleaver_rows = 0;
    std::vector<std::uint16_t> d_sources; //!< In d_planes, for each coded bit of a block.
    std::vector<std::int8_t> d_planes;
    std::vector<float> d_weights;
    std::vector<float> d_errors;
    std::vector<std::int8_t> d_soft;
};

} // namespace gr::wlan::dmg
