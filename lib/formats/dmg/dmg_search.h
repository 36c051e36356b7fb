// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dmg/dmg_layout.h"
#include "formats/sample_store.h"
#include "ofdm/tone_row.h"

#include <optional>

namespace gr::wlan::dmg {

//! A preamble that was found.
struct preamble_lock {
    std::int64_t cef = 0; //!< The first sample of the CEF, on a strong path.
    bool control = false;
    double frequency = 0; //!< Of the carrier, in radians a sample.
    //! It fits too well to be chance, so it counts as a packet even without a header.
    bool is_sure = true;
};

/*!
 * Finds one preamble after another in a stream.
 *
 * The STF's autocorrelation detects a packet (the "alarm"), and a correlation with Ga and
 * Gb tells where its periods begin. Each further period is correlated until the last 18
 * match the end of an STF and a CEF. Periods are not counted, so a radio's gain control
 * may spoil the first third of the STF.
 */
class preamble_search
{
public:
    explicit preamble_search(int oversample);

    //! How far behind position() the search reads.
    int reach() const { return 48 * d_period; }
    //! How far the search has come.
    std::int64_t position() const { return d_position; }

    void restart(std::int64_t position);
    //! Searches on from the alarm that led to the last lock.
    void resume() { d_followed.reset(); }

    //! The next preamble, if the samples reach that far. Restart or resume after each.
    std::optional<preamble_lock> next(const sample_store& samples);

private:
    static constexpr int short_window = 8; //!< Periods, for a single-carrier STF,
    static constexpr int long_window = 32; //!< and for a control STF below the noise.

    //! One period of samples, without its mean.
    struct period_record {
        gr_complex mean;
        float weight = 0;      //!< What brings it to unit energy.
        gr_complex similarity; //!< To the one before: 1 in magnitude if they are alike.
    };

    const period_record& record(int age) const;
    void measure_period(const sample_store& samples);
    tone_row fold(const sample_store& samples, int age, double turn) const;
    tone_row fold_long(const sample_store& samples, double& turn) const;
    void start_following(const sample_store& samples, int window);
    std::optional<preamble_lock> follow(const sample_store& samples);

    int d_period;
    std::array<tone_row, 2> d_sequences; //!< Ga and Gb, rotated.
    std::array<tone_row, 2> d_spectra;

    std::int64_t d_position = 0;
    std::array<period_record, long_window> d_records;
    unsigned d_n_records = 0;
    std::array<tone_row, 2> d_filtered; //!< The last two periods, if oversampled.
    int d_muted = 0;                    //!< Periods until the next alarm.

    std::optional<std::int64_t> d_followed; //!< The next period to correlate.
    std::array<tone_row, 2> d_references;   //!< d_sequences at the carrier's offset.
    std::vector<std::array<gr_complex, 2>> d_peaks;
};

} // namespace gr::wlan::dmg
