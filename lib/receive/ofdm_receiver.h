// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/worker.h"
#include "formats/packet_receiver.h"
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
 * it. If an interfering tone is to blame, that stretch is cleaned and searched again.
 *
 * With a second thread, that one decodes a packet's data while the search goes on as if
 * it were good. If it is not, the search is put back. So the results are those of one
 * thread.
 */
class ofdm_receiver final : public packet_receiver
{
public:
    explicit ofdm_receiver(const receiver_options& options);

    void process(span<const gr_complex* const> antennas,
                 std::size_t count,
                 std::vector<received_packet>& frames) override;
    void catch_up(std::vector<received_packet>& frames) override;
    void flush(std::vector<received_packet>& frames) override;
    const receiver_counts& counts() const override { return d_ledger.counts(); }
    std::int64_t settled() const override;
    void beware_of(const followed_packet& packet) override;

private:
    //! How far ahead of the search a packet's first sample may lie.
    int margin() const { return 2 * d_search.reach(); }
    //! How far back a packet may have begun that a tone hid from the search.
    int look_back() const { return 16 * d_search.reach(); }
    //! Where the oldest packet in hand starts, or else where the search is.
    std::int64_t unfinished() const;
    bool retry_without_tone(std::int64_t first, std::int64_t end);
    void restart(std::int64_t position);
    bool advance(std::vector<received_packet>& frames);
    void take_data(tracked_packet packet, std::vector<received_packet>& frames);
    bool collect(std::vector<received_packet>& frames);
    bool is_mirage(const packet_outcome& outcome) const;
    void
    finish(packet_outcome outcome, bool was_faint, std::vector<received_packet>& frames);

    receiver_options d_options;
    sample_store d_samples;
    packet_search d_search;
    packet_decoder d_decoder;
    data_receiver d_data;
    loss_ledger d_ledger;
    tone_canceller d_canceller;
    std::vector<followed_packet> d_foreign; //!< Other receivers' recent packets.
    bool d_decoding = false;
    bool d_is_faint = false;          //!< The preamble that is being decoded.
    std::int64_t d_finished = 0;      //!< The stream up to here is not searched again.
    std::int64_t d_announced_end = 0; //!< The latest of the packets that failed.
    std::int64_t d_stream_end = 0;    //!< Far off, except in flush().

    //! The packet that the worker has, and the search as it was at that packet.
    struct pending_packet {
        std::int64_t start;
        detector search;
        bool is_faint;
    };
    std::optional<pending_packet> d_pending;
    tracked_packet d_handed_over;
    packet_outcome d_handed_back;
    std::optional<worker> d_worker;
};

} // namespace gr::wlan
