// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/formats/received_packet.h>
#include <gnuradio/wlan/span.h>

namespace gr::wlan {

//! A packet with a sound header, which a receiver is reading or has read.
struct followed_packet {
    std::int64_t start = 0;
    std::int64_t known = 0; //!< It is reported by the time that the stream gets here.
    std::int64_t end = 0;
};

/*!
 * Finds and decodes the packets of one family of formats. stream_receiver gives the same
 * samples to each that it holds. How the stream is cut must not change the result.
 */
class packet_receiver
{
public:
    virtual ~packet_receiver() = default;

    //! Takes \p count samples of each antenna, and appends the frames that they complete,
    //! oldest first.
    virtual void process(span<const gr_complex* const> antennas,
                         std::size_t count,
                         std::vector<received_packet>& frames) = 0;

    //! Appends the frames that other threads are still working on.
    virtual void catch_up(std::vector<received_packet>& /*frames*/) {}

    //! Ends the stream, and appends the frames that were still held. The numbering of
    //! the samples and the counts run on.
    virtual void flush(std::vector<received_packet>& frames) = 0;

    virtual const receiver_counts& counts() const = 0;

    /*!
     * The sample by which \p frame is sorted among those of other receivers. Any inside
     * the packet gives the order of start, unless packets overlap. A late one lets
     * settled() keep up with the stream, so that the others' frames need not wait.
     */
    virtual std::int64_t place_of(const received_packet& frame) const
    {
        return frame.start + frame.n_samples;
    }

    //! No frame that is still to come has its place before this sample. The frames of
    //! other receivers whose place is later wait for it to move on.
    virtual std::int64_t settled() const = 0;

    //! Those whose header the last process() or flush() read. One that ends early is
    //! reported again, with its true end.
    virtual span<const followed_packet> followed() const { return {}; }

    //! Tells of another receiver's packet, whose signal may look like a faint preamble.
    virtual void beware_of(const followed_packet&) {}
};

//! Whether \p options ask for packets of \p format.
bool is_wanted(ppdu_format format, const receiver_options& options);

} // namespace gr::wlan
