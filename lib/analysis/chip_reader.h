// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/packet_cut.h"
#include "formats/chip_plan.h"

namespace gr::wlan {

//! Samples a single-carrier packet at its chips, through the plan's filter.
class chip_reader
{
public:
    //! \param rate The chip rate, on the channel's own clock.
    //! \param cfo The carrier offset to remove, in Hz.
    chip_reader(
        const packet_cut& cut, int input, const chip_plan& plan, double rate, double cfo);

    /*!
     * Chip k is read at k + delay + k drift chips behind the first one's nominal time.
     * Beyond the cut there are zeros.
     */
    std::vector<gr_complex> read(int first, int count, double delay, double drift) const;

    /*!
     * Fits the equaliser by least squares, from the chips from \p first on to \p sent.
     * The \p faults are extra regressors, so the taps leave leakage and image alone.
     */
    void train(int first,
               span<const gr_complex> sent,
               const std::vector<std::vector<gr_complex>>& faults,
               int reach,
               double delay,
               double drift);

    //! The equaliser's gain at DC.
    gr_complex gain() const;

private:
    static constexpr int n_phases = 1024;

    std::vector<gr_complex>
    unequalized(int first, int count, double delay, double drift) const;

    std::vector<gr_complex> d_samples;
    double d_step;   //!< Samples a chip.
    double d_origin; //!< The sample at the first chip.
    int d_n_taps;
    //! [phase][tap]. VOLK 2.5 needs them aligned even in its unaligned kernel.
    span<const float> d_taps;
    std::vector<gr_complex> d_equalizer = { 1 };
};

} // namespace gr::wlan
