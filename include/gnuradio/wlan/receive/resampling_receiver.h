// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/capture/resampler.h>
#include <gnuradio/wlan/receive/stream_receiver.h>

/*! \file
 * Receiving at any sample rate. Here receiver_options::bandwidth may also be 10 or 5,
 * for the 20 MHz waveform on a half or quarter clock, as in 802.11p.
 */

namespace gr::wlan {

//! Where a channel lies in a stream. All in Hz.
struct WLAN_API stream_rates {
    double sample_rate = 0;  //!< From 0.9 to 64 times the channel's rate, or 0 for that.
    double offset = 0;       //!< From the stream's centre to the channel's.
    double channel_rate = 0; //!< For a slower clock than the bandwidth's; otherwise 0.

    //! The rate at which a channel of \p bandwidth MHz is decoded.
    static double usual_channel_rate(int bandwidth);
};

/*!
 * A stream_receiver with a resampler on each antenna. A packet's `start` and `n_samples`
 * count the stream's own samples, and its `cfo` is in true hertz.
 */
class WLAN_API resampling_receiver
{
public:
    explicit resampling_receiver(const receiver_options& options = {},
                                 const stream_rates& rates = {});

    //! As those of stream_receiver.
    std::vector<received_packet> process(span<const std::complex<float>> samples);
    std::vector<received_packet> process(span<const std::complex<float>* const> antennas,
                                         std::size_t count);
    std::vector<received_packet> flush();
    const receiver_counts& counts() const { return d_receiver.counts(); }
    std::int64_t position() const { return d_position; }

    //! With every 0 filled in.
    const stream_rates& rates() const { return d_rates; }
    //! The channel's clock over that of the standard: 0.5 for a channel of 10 MHz.
    double clock_scale() const;

    //! The decoder's rate over the channel's. It is 2 for 60 GHz, if the stream that was
    //! first described holds the whole of a shaped pulse's spectrum, and otherwise 1.
    int oversample() const { return d_oversample; }

    //! Makes a break, as flush() does, after which \p rates hold.
    std::vector<received_packet> set_rates(const stream_rates& rates);

private:
    template <typename Step>
    void feed(const Step& next_of_antenna, std::vector<received_packet>& all);
    void collect(std::vector<received_packet> found, std::vector<received_packet>& all);

    int d_bandwidth;
    int d_oversample;
    stream_receiver d_receiver;
    stream_rates d_rates;
    std::vector<resampler> d_resamplers;
    std::int64_t d_position = 0;
    //! The last break, in the stream's samples and in the receiver's.
    std::int64_t d_break = 0;
    std::int64_t d_resampled_break = 0;
};

//! The frames in a whole recording.
WLAN_API std::vector<received_packet> receive(span<const std::complex<float>> samples,
                                              const receiver_options& options,
                                              const stream_rates& rates);

} // namespace gr::wlan
