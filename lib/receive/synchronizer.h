// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/detector.h"
#include "receive/symbol_reader.h"

#include <volk/volk_alloc.hh>

namespace gr::wlan {

//! A packet's place in the stream, and its carrier.
struct packet_lock {
    std::int64_t time_zero = 0; //!< Where L-STF begins on the strongest path.
    std::int64_t detected = 0;  //!< Where the detector put that.
    carrier_state carrier;
    double similarity = 0; //!< Of the two symbols of L-LTF: 0 to 1.
};

//! Confirms a detection by the L-LTF behind it, and measures timing, DC and frequency.
class synchronizer
{
public:
    explicit synchronizer(int bandwidth);

    //! How far time zero may lie from a detection's start, in samples.
    int reach() const { return d_size; }
    //! How far past a detection's start the samples are read.
    int look_ahead() const { return 6 * d_size; }

    //! Nothing if there is no preamble.
    std::optional<packet_lock> lock(const sample_store& samples, const detection& found);

private:
    struct ltf_match {
        int offset = 0;     //!< Of time zero from the detection's start.
        float strength = 0; //!< The weaker symbol's correlation power over that of noise.
    };

    void load(const gr_complex* in, const carrier_state& carrier, int count);
    ltf_match match_ltf(const gr_complex* start, const carrier_state& carrier);
    bool could_be_ltf(const gr_complex* ltf, float repeat, float energy) const;
    gr_complex stf_mean(const gr_complex* stf) const;
    void measure_stf(const gr_complex* stf, carrier_state& carrier);
    gr_complex leakage_in_mean(float noise) const;

    int d_size; //!< The samples in one symbol of L-LTF.
    dft d_forward;
    volk::vector<gr_complex> d_product;
    volk::vector<gr_complex> d_spectrum;
    //! The spectrum of L-LTF in each 20 MHz, padded for fast correlation.
    std::vector<volk::vector<gr_complex>> d_templates;
    volk::vector<gr_complex> d_taper;
    volk::vector<gr_complex> d_turns;
    volk::vector<gr_complex> d_loaded;
    volk::vector<float> d_match;
};

} // namespace gr::wlan
