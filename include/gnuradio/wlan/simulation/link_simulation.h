// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_decoder.h>
#include <gnuradio/wlan/formats/mode.h>
#include <gnuradio/wlan/simulation/fading_channel.h>

#include <complex>
#include <vector>

/*! \file
 * Sending random frames through a noisy channel, to measure error rates.
 *
 * The data, channel and noise of a frame follow from the seed and the frame's number
 * alone, so a run can be cut into batches anywhere and shared among any workers.
 */

namespace gr::wlan {

//! Bare codewords as BPSK in white Gaussian noise. Its SNR is Es/N0.
struct code_link {
    ldpc_code code;
    ldpc_decoder_options decoder;
};

/*!
 * The data field on the mode's constellation, in white Gaussian noise, with max-log
 * demapping. Spatial streams do not interfere. Its SNR is the Es/N0 of a point.
 */
struct psdu_link {
    phy_mode mode;
    std::int64_t length = 1000; //!< Octets.
    ldpc_decoder_options decoder;
};

/*!
 * Whole packets, through a channel and the receiver. Its SNR is the mean power at a
 * receive antenna over that of the noise, at a sample rate of the bandwidth.
 *
 * Without fading the antennas are joined by a DFT matrix, so streams do not interfere.
 */
struct waveform_link {
    phy_mode mode;
    std::int64_t length = 1000; //!< The frame's octets, the FCS included.
    /*!
     * RMS, in ns; at most a quarter of the guard interval. If it is not 0, each packet
     * meets new Rayleigh taps, whose mean power decays exponentially over the guard
     * interval and sums to 1.
     */
    double delay_spread = 0;
    //! In place of that, a fixed response within the guard interval. It is given unit
    //! energy.
    std::vector<std::complex<float>> taps;
    double cfo = 0;     //!< Hz
    bool ideal = false; //!< Use receive_ideal(), which is also spared the carrier offset.
    int max_iterations = 20;
    /*!
     * In place of delay_spread and taps, a standard channel that is drawn anew for each
     * packet. The link sets its sample rate, antennas and seed. For the ideal receiver it
     * holds still during a packet.
     */
    std::optional<fading_options> channel = {};
    int antennas = 1;      //!< Of the receiver.
    int clock_divider = 1; //!< 2 or 4 slows a 20 MHz mode to 802.11p's 10 or 5 MHz.

    double sample_rate() const { return mode.sample_rate() / clock_divider; } //!< Hz
};

struct frame_batch {
    static constexpr int snr_limit = 100;

    double snr = 0; //!< dB, as the link defines it; no further than snr_limit from zero.
    std::uint64_t seed = 0;
    std::uint64_t first = 0; //!< The number of the first frame.
    std::size_t count = 0;
};

//! A frame is in error if it was missed or has a wrong bit.
struct frame_outcome {
    std::int32_t bits = 0; //!< Those compared: 0 if the receiver missed the frame.
    std::int32_t bit_errors = 0;
    std::int32_t codewords = 0;  //!< The LDPC codewords whose iterations are known.
    std::int32_t iterations = 0; //!< Their sum.
};

//! The tones in a data symbol, used or not, or its samples where there is one carrier. It
//! turns a waveform's SNR into Es/N0. DCM doubles it, since Es is that of both copies.
WLAN_API double data_dft_size(const phy_mode& mode);

//! \returns an outcome for each frame. An empty batch only checks the link.
WLAN_API std::vector<frame_outcome> simulate(const code_link& link,
                                             const frame_batch& batch);
WLAN_API std::vector<frame_outcome> simulate(const psdu_link& link,
                                             const frame_batch& batch);
WLAN_API std::vector<frame_outcome> simulate(const waveform_link& link,
                                             const frame_batch& batch);

} // namespace gr::wlan
