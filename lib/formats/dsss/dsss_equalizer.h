// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dsss/dsss_search.h"
#include "formats/dsss/lagged_fit.h"

namespace gr::wlan::dsss {

/*!
 * From samples to chips. It interpolates two values for each chip and antenna, and
 * combines 12 chips' worth of them with taps that were fitted to the preamble.
 *
 * A time is that of a chip's centre, in samples from the start of the header.
 */
class chip_equalizer
{
public:
    //! Fits the taps, and measures the carrier. Reads no further than the header.
    void train(const sample_store& samples, const found_preamble& preamble);

    //! The carrier's offset in radians a chip, and its phase at the header's first chip.
    double frequency() const { return d_frequency; }
    double phase() const { return d_frequency * static_cast<double>(d_known.size()); }

    //! One past the last sample that bears on the chip at \p time.
    std::int64_t reach(double time) const;

    /*!
     * Writes \p count chips from \p time on, and junk up to the next multiple of 16. The
     * samples from \p end on count as silence.
     */
    void read(const sample_store& samples,
              std::int64_t end,
              double time,
              int count,
              gr_complex* chips);

    //! Fills in the level, the SNR and the channel that the preamble showed.
    void report(received_packet& packet);

private:
    static constexpr int earlier_chips = 7; //!< Echoes come late, so more taps look back.
    static constexpr int later_chips = 4;
    static constexpr int n_lags = earlier_chips + 1 + later_chips;

    //! For each antenna, the values at the chips' centres and those half a chip later.
    using branch_set = std::vector<std::vector<gr_complex>>;

    void sample(const sample_store& samples,
                std::int64_t end,
                double time,
                int count,
                branch_set& branches);
    void measure_levels(const sample_store& samples, const found_preamble& preamble);
    double measure_frequency() const;

    std::int64_t d_origin = 0;
    antenna_levels d_levels;
    double d_frequency = 0;
    std::vector<gr_complex> d_known; //!< The chips of the preamble, with the carrier.
    std::vector<gr_complex> d_taps;  //!< [branch][lag]
    branch_set d_training;
    branch_set d_branches;
    std::vector<gr_complex> d_scaled;
    lagged_fit d_fit;
};

} // namespace gr::wlan::dsss
