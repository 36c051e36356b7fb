// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/sample_store.h"

#include <gnuradio/wlan/formats/received_packet.h>

#include <array>
#include <optional>

namespace gr::wlan {

//! A stretch of the stream that repeats as L-STF does.
struct detection {
    std::int64_t start = 0; //!< Good to a period or two.
    double frequency = 0;   //!< Radians a sample.

    struct level {
        double similarity = 0; //!< Of one period to the next: 0 to 1.
        double power = 0;      //!< Without the mean.
        gr_complexd mean;
    };
    std::array<level, max_antennas> antennas{};

    //! It repeats behind L-STF too, so it is a carrier. Only `start` is set.
    bool steady = false;
};

/*!
 * Finds L-STF by the correlation of each period with the next, over ten periods.
 *
 * A window starts at every period of a fixed grid and is summed afresh, in double
 * precision and less its mean. So neither the level, nor DC, nor earlier samples, nor the
 * cutting of the stream has a say. The antennas' squared similarities are added, and a
 * peak on any of the good antennas counts.
 */
class detector
{
public:
    explicit detector(int bandwidth, int antennas = 1);

    //! Starts the grid and the search at \p position.
    void restart(std::int64_t position);
    //! Passes over the windows that start ahead of \p position.
    void skip_to(std::int64_t position);

    //! The next detection, if the samples ahead of \p end reach that far.
    std::optional<detection> find(const sample_store& samples, std::int64_t end);

    //! Where the next window starts. No earlier sample is read.
    std::int64_t position() const { return d_origin + d_next * d_period; }
    //! How far the samples must reach past a window's start for it to be judged.
    int look_ahead() const { return (2 * periods + 1) * d_period; }

private:
    static constexpr int periods = 10;
    static constexpr int ring_size = 32;

    struct period_sums {
        gr_complexd sum;
        gr_complexd lagged; //!< The next period times the conjugate of this one.
        double energy;

        period_sums operator+(const period_sums& other) const
        {
            return { sum + other.sum, lagged + other.lagged, energy + other.energy };
        }
    };
    struct window_sums {
        gr_complexd correlation;
        gr_complexd mean;
        double energy;
        double score;      //!< The correlation's squared magnitude.
        double similarity; //!< Squared.
    };
    struct antenna_sums {
        std::array<period_sums, ring_size> periods{};
        //! The sums of two and of four periods, at the last of them.
        std::array<period_sums, ring_size> pairs{};
        std::array<period_sums, ring_size> fours{};
        std::array<window_sums, ring_size> windows{};

        const window_sums& window(std::int64_t index) const
        {
            return windows[index & (ring_size - 1)];
        }
    };

    period_sums sum_period(const gr_complex* samples) const;
    window_sums sum_window(const antenna_sums& antenna, std::int64_t first) const;
    bool is_peak(const antenna_sums& antenna, std::int64_t index) const;
    std::optional<detection> judge(std::int64_t index) const;

    int d_period;
    double d_threshold;
    std::int64_t d_origin = 0;
    std::int64_t d_first = 0;  //!< The first window since the last skip.
    std::int64_t d_next = 0;   //!< The window to judge.
    std::int64_t d_summed = 0; //!< The period to add.
    std::vector<antenna_sums> d_antennas;
};

} // namespace gr::wlan
