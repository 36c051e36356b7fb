// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/mac/frames.h>
#include <gnuradio/wlan/receive/resampling_receiver.h>

#include <map>
#include <optional>
#include <string>

/*! \file
 * Measures a transmitter from a recording, and judges it by its format's limits.
 * A figure that could not be measured is empty.
 */

namespace gr::wlan {

struct analyzer_options {
    int bandwidth = 20; //!< MHz, as for a resampling_receiver.
    int antennas = 1;   //!< The inputs: one for each transmit chain.
    stream_rates rates = {};
    double frequency = 0; //!< Of the channel's centre in Hz, or 0 if it is unknown.
    std::vector<ppdu_format> formats = {};   //!< Those to measure; if empty, all.
    std::optional<mac_address> address = {}; //!< Measure only this transmitter.

    // Each of these flatters the transmitter, so with any of them EVM cannot pass.
    bool track_amplitude = false;    //!< Follow the pilots' level as well as their phase.
    bool estimate_from_data = false; //!< Estimate the channel from the data symbols.
    bool remove_iq = false;          //!< Undo the IQ imbalance.
};

enum class test_outcome { pass, fail, not_made };

//! One figure against its limit.
struct transmitter_test {
    std::string name;
    std::string unit; //!< "dB", "ppm" or "us"
    test_outcome outcome = test_outcome::not_made;
    std::optional<double> value;
    std::optional<double> limit;
    std::optional<double> margin; //!< Negative if the limit is broken.
    bool confirmed = false;       //!< Whether two sources agree on the limit.
    std::string note;             //!< Why it was not made, or where it is worst.
};

//! The figures of one packet, or of many together. Levels are in dB.
struct transmitter_figures {
    phy_mode mode;          //!< Of the first packet.
    std::int64_t start = 0; //!< Its first sample.
    std::int64_t n_packets = 0;
    std::int64_t n_bad_fcs = 0;
    std::int64_t n_symbols = 0; //!< Data symbols, or chips.

    std::optional<double> power; //!< Of an input, over a sample of magnitude 1.
    std::optional<double> evm;
    std::optional<double> peak_evm;  //!< The largest error in 1000 chips.
    std::optional<double> iq_gain;   //!< I over Q, of the worst chain.
    std::optional<double> iq_skew;   //!< Degrees: the angle from I to Q, less 90.
    std::optional<double> leakage;   //!< Over the signal's power, at the worst input.
    std::optional<double> cfo;       //!< Hz
    std::optional<double> clock_ppm; //!< Positive if the transmitter's clock is fast.
    std::optional<double> papr;
    std::optional<double> mask_margin;
    std::optional<double> ramp_us; //!< The slower power ramp, where there is a limit.

    std::vector<double> evm_streams; //!< By space-time stream.
    std::vector<double> evm_symbols;
    std::vector<int> tones; //!< Data and pilot tones, lowest first. The next go by them.
    std::vector<double> evm_tones;
    std::vector<double> flatness; //!< Over the inner tones' mean, at the worst input.
    std::vector<double> flatness_lower, flatness_upper; //!< Empty if they are unknown.

    // A single packet has none of these five.
    std::vector<double> frequencies; //!< Hz from the channel's centre.
    std::vector<double> spectrum;    //!< Over the highest density, at the worst input.
    std::vector<double> mask;        //!< Empty if it is unknown.
    //! The share of the samples that lie at least i / 10 dB above the mean power.
    std::vector<double> ccdf;
    std::vector<std::complex<float>> constellation; //!< The first equalised points.

    std::vector<transmitter_test> tests;
};

struct transmitter_report {
    //! One for each format, MCS, width and number of streams, the most airtime first.
    std::vector<transmitter_figures> groups;
    //! Single figures over all packets, with the first group's traces, and no tests.
    transmitter_figures overall;
    //! How many packets were found but not measured, by the reason in words.
    std::map<std::string, std::int64_t> skipped;
    receiver_counts counts;
};

//! Takes a stream in pieces of any size. Its memory is bounded.
class WLAN_API transmitter_analyzer
{
public:
    explicit transmitter_analyzer(const analyzer_options& options = {});
    transmitter_analyzer(transmitter_analyzer&&) noexcept;
    transmitter_analyzer& operator=(transmitter_analyzer&&) noexcept;
    ~transmitter_analyzer();

    /*!
     * Takes the next samples, one antenna after another.
     * \returns the figures of the packets that they complete: one for each user.
     */
    std::vector<transmitter_figures> process(span<const std::complex<float>> samples);

    //! Ends the stream, and returns the packets that were still held.
    std::vector<transmitter_figures> flush();

    //! Of all packets so far.
    transmitter_report report() const;

private:
    class impl;
    std::unique_ptr<impl> d_impl;
};

} // namespace gr::wlan
