// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/detector.h"
#include "receive/symbol_reader.h"

#include <volk/volk_alloc.hh>

namespace gr::wlan {

//! A packet's place in the stream, and its carrier.
struct packet_lock {
    std::int64_t time_zero = 0; //!< Where L-STF begins on the strongest path.
    carrier_state carrier;
    double similarity = 0; //!< Of the two symbols of L-LTF: 0 to 1.
};

/*!
 * Confirms a detection by the L-LTF behind it, and measures timing, DC, level and
 * frequency.
 *
 * Each antenna is measured alone, and counts as much as its L-STF repeats. So a dead or
 * noisy one has no say.
 */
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

    //! What one antenna shows of the preamble. The sums are over one symbol of L-LTF.
    struct preamble_sums {
        gr_complex ltf_repeat;
        gr_complex stf_repeat;
        float energy = 0;
        float stf_energy = 0;   //!< Of twice that length.
        float period_match = 0; //!< Of L-LTF with itself, a period of L-STF later.
        float sample_match = 0; //!< The same, 50 ns later.
        float noise = 0;        //!< Of a sample.
    };
    //! The part of L-STF that is used, in samples from time zero.
    struct stf_part {
        int first;
        span<const gr_complex> taper;
    };
    using weights = std::array<float, max_antennas>;

    void load(const gr_complex* in,
              const kernels::sample_scaling& scaling,
              double frequency,
              int count);
    ltf_match match_ltf(const sample_store& samples,
                        std::int64_t start,
                        const carrier_state& carrier,
                        const weights& shares);
    stf_part settled_stf(const gr_complex* preamble,
                         const kernels::sample_scaling& scaling);
    gr_complex measure_stf(const gr_complex* preamble,
                           const stf_part& stf,
                           double frequency,
                           kernels::sample_scaling& scaling);
    preamble_sums measure_ltf(const gr_complex* preamble,
                              const stf_part& stf,
                              double frequency,
                              kernels::sample_scaling& scaling);

    int d_size; //!< The samples in one symbol of L-LTF.
    dft d_forward;
    volk::vector<gr_complex> d_product;
    volk::vector<gr_complex> d_spectrum;
    //! The spectrum of L-LTF in each 20 MHz, padded for fast correlation.
    std::vector<volk::vector<gr_complex>> d_templates;
    volk::vector<gr_complex> d_long_taper;
    volk::vector<gr_complex> d_short_taper;
    volk::vector<gr_complex> d_turns;
    volk::vector<gr_complex> d_loaded;
    volk::vector<float> d_match;
};

} // namespace gr::wlan
