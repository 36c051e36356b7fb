// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/loss_ledger.h"
#include "receive/packet_decoder.h"
#include "receive/packet_search.h"
#include "receive/tone_canceller.h"

namespace gr::wlan {

/*!
 * Receives the OFDM packets of a stream.
 *
 * A packet is decoded once all of it has arrived. If it is good, the search goes on at
 * its end. If not, the search goes on from its preamble, and so finds whatever overran
 * it.
 * If an interfering tone is to blame, that stretch is cleaned and searched again.
 */
class ofdm_receiver
{
public:
    explicit ofdm_receiver(const receiver_options& options);
    ofdm_receiver(const ofdm_receiver&) = delete;
    ofdm_receiver& operator=(const ofdm_receiver&) = delete;

    //! Takes \p count samples of each antenna, and appends the frames that they complete.
    void process(span<const gr_complex* const> antennas,
                 std::size_t count,
                 std::vector<received_packet>& frames);

    //! Ends the stream, and appends the frames that were still held.
    void flush(std::vector<received_packet>& frames);

    const receiver_counts& counts() const { return d_ledger.counts(); }

private:
    //! How far ahead of the search a packet's first sample may lie.
    int margin() const { return 2 * d_search.reach(); }
    //! How far back a packet may have begun that a tone hid from the search.
    int look_back() const { return 16 * d_search.reach(); }
    bool retry_without_tone(std::int64_t first, std::int64_t end);
    void restart(std::int64_t position);
    bool advance(std::vector<received_packet>& frames);
    void finish(packet_outcome outcome, std::vector<received_packet>& frames);

    receiver_options d_options;
    sample_store d_samples;
    packet_search d_search;
    packet_decoder d_decoder;
    loss_ledger d_ledger;
    tone_canceller d_canceller;
    bool d_decoding = false;
    std::int64_t d_finished = 0;      //!< The stream up to here is not searched again.
    std::int64_t d_announced_end = 0; //!< The latest of the packets that failed.
    std::int64_t d_stream_end = 0;    //!< Far off, except in flush().
};

} // namespace gr::wlan
