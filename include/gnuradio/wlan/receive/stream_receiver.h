// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/received_packet.h>
#include <gnuradio/wlan/span.h>

#include <complex>
#include <memory>
#include <utility>
#include <vector>

/*! \file
 * The receiver. Where one array has the samples of several antennas, it has as many of
 * each, one antenna after another.
 */

namespace gr::wlan {

/*!
 * Finds and decodes packets in a stream, which may be cut into pieces anywhere without
 * changing the result. Its memory is bounded. Use one object for each thread.
 */
class WLAN_API stream_receiver
{
public:
    explicit stream_receiver(const receiver_options& options = {});
    //! For a stream at \p oversample times the channel's rate. Only 60 GHz takes 2.
    stream_receiver(const receiver_options& options, int oversample);
    stream_receiver(stream_receiver&&) noexcept;
    stream_receiver& operator=(stream_receiver&&) noexcept;
    ~stream_receiver();

    //! Takes the next samples. \returns the frames that they complete, oldest first.
    std::vector<received_packet> process(span<const std::complex<float>> samples);
    //! The same, with \p count samples at each of the pointers.
    std::vector<received_packet> process(span<const std::complex<float>* const> antennas,
                                         std::size_t count);

    /*!
     * Ends the stream, and returns the frames that were still held. Further samples are
     * taken to follow a break, and their numbering and the counts run on.
     */
    std::vector<received_packet> flush();

    const receiver_counts& counts() const;

    //! The samples taken so far.
    std::int64_t position() const;

private:
    class impl;
    std::unique_ptr<impl> d_impl;
};

//! The frames in a whole recording.
WLAN_API std::vector<received_packet> receive(span<const std::complex<float>> samples,
                                              const receiver_options& options = {});

/*!
 * The PSDU as the receiver's demapper and decoders find it when they are told the mode,
 * timing, frequency and channel: the yardstick for its sensitivity.
 *
 * \param samples A packet from its first sample on, with no frequency offset.
 * \param taps The channel's impulse response as [receive antenna][transmit
 * antenna][delay], for mode.n_sts() transmit antennas. It should fit in the guard
 * interval.
 */
WLAN_API std::vector<std::uint8_t> receive_ideal(span<const std::complex<float>> samples,
                                                 std::int64_t length,
                                                 const phy_mode& mode,
                                                 span<const std::complex<float>> taps,
                                                 int max_iterations = 20,
                                                 int antennas = 1);

} // namespace gr::wlan
