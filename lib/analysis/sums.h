// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

/*! \file
 * Measurements in a form that adds up over packets. Powers are ratios, not decibels.
 */

namespace gr::wlan {

//! An input with less than this share of the power has no transmitter on it.
inline constexpr double idle_share = 0.01;

template <typename Value>
struct weighted_mean {
    Value sum = {};
    double weight = 0;

    void add(Value value, double its_weight = 1)
    {
        sum += value * its_weight;
        weight += its_weight;
    }
    void operator+=(const weighted_mean& other)
    {
        sum += other.sum;
        weight += other.weight;
    }
    explicit operator bool() const { return weight > 0; }
    Value value() const { return sum / weight; }
};

using mean_value = weighted_mean<double>;
using mean_trace = std::vector<mean_value>;

//! What adds up over packets of any kind.
struct figure_sums {
    std::int64_t n_packets = 0;
    std::int64_t n_bad_fcs = 0;
    std::int64_t n_symbols = 0;
    std::int64_t n_samples = 0;

    mean_value evm; //!< The mean of the packets' RMS values.
    mean_trace evm_streams;
    //! In OFDMA: by the resource unit's size and index.
    std::map<std::pair<int, int>, mean_value> evm_units;
    mean_value peak_evm;
    mean_value ramp_up, ramp_down; //!< Seconds
    //! v / u in y = u x + v conj(x), by chain.
    std::vector<weighted_mean<gr_complexd>> images;
    mean_trace power;   //!< By input.
    mean_trace leakage; //!< By input.
    mean_value cfo;     //!< Hz
    mean_value clock;   //!< The relative error, weighted by 1 over its variance.
    double papr = 0;

    void operator+=(const figure_sums& other);
    //! A single NaN would spoil the sums of a whole recording.
    bool is_finite() const;
};

//! What adds up over packets of one format and width.
struct trace_sums {
    mean_trace evm_symbols;
    mean_trace evm_tones;                //!< Over the whole DFT, lowest tone first.
    std::vector<mean_trace> tone_energy; //!< [input][tone]
    std::vector<mean_trace> spectrum;    //!< [input][bin], over the recording's width.
    std::vector<std::int64_t> histogram; //!< Of the power over its mean, by 0.1 dB.
    std::int64_t n_counted = 0;          //!< With the samples below the mean.
    std::vector<gr_complex> constellation;

    static constexpr std::size_t most_points = 30000;

    void operator+=(const trace_sums& other);
};

struct packet_sums {
    figure_sums figures;
    trace_sums traces;

    void operator+=(const packet_sums& other)
    {
        figures += other.figures;
        traces += other.traces;
    }

    //! Adds another user of the same packet, without what the two share.
    void add_user(const packet_sums& other);
};

} // namespace gr::wlan
