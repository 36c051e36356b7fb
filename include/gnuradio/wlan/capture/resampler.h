// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>

#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::wlan {

/*!
 * Brings one channel of a recording to the receiver's sample rate, piece by piece.
 *
 * Output sample n lies at input sample n * step(), however the input is cut. Every tone
 * of the channel passes, and aliases on it are 52 dB down. The exception is HE and EHT at
 * 20 MHz, whose six outer tones on each side lose up to 1 dB, with aliases 19 dB down.
 * Copies share their filter, so one for each antenna costs little.
 */
class WLAN_API resampler
{
public:
    //! The limits of rate_in / rate_out. Below the first, the outer tones are lost.
    static constexpr double min_step = 0.9, max_step = 64;

    //! A sinc under a Kaiser window.
    struct lowpass {
        double rate;   //!< Twice the cutoff, in Hz.
        double length; //!< The least, in periods of that rate.
        double beta;
    };

    //! \param offset From the centre of the recording to that of the channel. All in Hz.
    resampler(double rate_in, double rate_out, double offset = 0);

    //! With another filter, for any step up to max_step.
    resampler(double rate_in, double rate_out, const lowpass& filter, double offset = 0);

    double step() const { return d_step; }

    std::vector<std::complex<float>> process(span<const std::complex<float>> samples);

    //! Returns the rest of the output, and is then ready for another recording.
    std::vector<std::complex<float>> flush();

private:
    struct filter_bank;

    void restart();
    void hold(span<const std::complex<float>> samples);
    void shift(span<std::complex<float>> samples) const;
    std::vector<std::complex<float>> filter_held();

    double d_step;
    double d_turn; //!< Of the frequency shift, in cycles a sample.
    std::vector<std::complex<float>> d_phasors;

    std::shared_ptr<const filter_bank> d_filter;

    std::vector<float> d_real, d_imag; //!< The newest input that is still needed.
    std::int64_t d_taken = 0;
    std::int64_t d_given = 0;
};

} // namespace gr::wlan
