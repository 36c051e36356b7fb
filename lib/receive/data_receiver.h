// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/checked_psdu.h"
#include "receive/channel_refiner.h"
#include "receive/user_decoder.h"

namespace gr::wlan {

//! What became of a packet.
struct packet_outcome {
    std::int64_t start = 0;
    std::int64_t read_to = 0; //!< How far its samples were needed.
    std::optional<loss>
        refusal = {};               //!< Set if its data field was not for this receiver.
    std::optional<loss> doubt = {}; //!< As in header_verdict.
    int n_samples = 0;
    std::vector<checked_psdu> psdus = {}; //!< One for each user.
    std::optional<int> fade = {}; //!< When the signal vanished, if frames were lost so.
    std::optional<received_packet> header_only = {}; //!< On request, of a refused packet.
    int users_left_out = 0; //!< For their streams, while others were decoded.

    bool whole() const
    {
        return !refusal &&
               std::all_of(psdus.begin(), psdus.end(), [](const checked_psdu& psdu) {
                   return psdu.whole();
               });
    }
};

//! A packet whose data field has been turned into spectra. It needs no more samples.
struct tracked_packet {
    packet_outcome outcome; //!< As far as the headers tell.
    packet_signal signal;
    std::shared_ptr<const packet_plan> plan;
    channel_estimate channel;
    tracked_field field;
};

/*!
 * Decodes the users of a packet and checks their frames. After errors it tries once more,
 * with the channel that the first result shows.
 */
class data_receiver
{
public:
    explicit data_receiver(const receiver_options& options);

    //! Forgets the packets before.
    void restart() { d_retry_credit = most_retry_credit; }

    packet_outcome receive(tracked_packet packet);

private:
    //! Second tries that keep failing are rationed, so that they cannot halve the speed.
    //! Each packet earns 1.
    static constexpr int retry_cost = 4;
    static constexpr int most_retry_credit = 8 * retry_cost;

    checked_psdu decode_user(const tracked_packet& packet, const user_plan& user);

    bool d_wants_bad;
    int d_retry_credit = most_retry_credit;
    user_decoder d_decoder;
    channel_refiner d_refiner;
};

} // namespace gr::wlan
