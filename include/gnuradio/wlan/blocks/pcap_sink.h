// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/capture/pcap.h>

namespace gr::wlan {

/*!
 * Writes frames for Wireshark, to a file or a named pipe, as pcap_writer does.
 *
 * The radiotap header comes from the metadata of the receiver block, in either of its
 * forms. A whole A-MPDU is written as its frames. A frame that cannot be written, as on a
 * full disk, goes to the `error` port.
 */
class WLAN_API pcap_sink : public pdu_block
{
public:
    using sptr = std::shared_ptr<pcap_sink>;
    /*!
     * A frame's time is its `rx_time`, or else the computer's.
     * \param wall_clock Shifts every `rx_time` so that the first is the computer's time,
     *                   for radios whose clock starts at zero.
     */
    static sptr make(const std::filesystem::path& path, bool wall_clock = false);
    pcap_sink(const std::filesystem::path& path, bool wall_clock);

    //! The frames that were given up because a pipe's reader was absent or slow.
    std::uint64_t dropped() const { return d_writer.dropped(); }

    //! Gives a pipe's reader up to two seconds for the frames that wait.
    bool stop() override;

private:
    void process(pdu& frame) override;
    std::int64_t time_of(const pdu& frame);
    void write_in_ampdu(captured_frame& captured, const pdu& frame, int index, int count);

    pcap_writer d_writer;
    std::optional<std::int64_t> d_time_shift;
    std::uint32_t d_ampdu_reference = 0;
    int d_ampdu_index = -1; //!< Of the frame last written in that A-MPDU.
    std::optional<std::int64_t> d_ampdu_time; //!< Its `rx_time`.
};

} // namespace gr::wlan
