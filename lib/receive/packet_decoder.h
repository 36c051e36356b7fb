// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/channel_refiner.h"
#include "receive/checked_psdu.h"
#include "receive/header_reader.h"
#include "receive/legacy_training.h"
#include "receive/user_decoder.h"

#include <gnuradio/wlan/receive/stream_receiver.h>

namespace gr::wlan {

//! What became of a packet.
struct packet_outcome {
    std::optional<loss> refusal; //!< Set if its data field was not for this receiver.
    std::optional<loss> doubt;   //!< As in header_verdict.
    int n_samples = 0;
    std::vector<checked_psdu> psdus; //!< One for each user.
    std::optional<int> fade; //!< When the signal vanished, if frames were lost so.
    std::optional<received_packet> header_only = {}; //!< On request, of a refused packet.

    bool whole() const
    {
        return !refusal &&
               std::all_of(psdus.begin(), psdus.end(), [](const checked_psdu& psdu) {
                   return psdu.whole();
               });
    }
};

//! Takes one packet through the stages, step by step as its samples arrive.
class packet_decoder
{
public:
    explicit packet_decoder(const receiver_options& options);

    /*!
     * \param patient Whether to read on through a loss of signal, where later frames of
     * an A-MPDU may follow.
     */
    void begin(const packet_signal& signal, bool patient);

    //! Forgets the packets before.
    void restart() { d_retry_credit = most_retry_credit; }

    std::int64_t time_zero() const { return d_signal.time_zero; }
    //! How far the samples must reach for the next step.
    std::int64_t needed() const { return d_signal.time_zero + d_needed; }

    //! \returns the outcome after the last step.
    std::optional<packet_outcome> step() { return (this->*d_step)(); }

private:
    using result = std::optional<packet_outcome>;

    //! In units of a quarter of a second try, which each packet earns.
    static constexpr int most_retry_credit = 32;

    std::optional<loss> objection(const packet_plan& plan) const;
    result await(int ns, result (packet_decoder::*next)());
    result refuse(loss reason, int duration_ns) const;
    void read_symbol();
    void learn(int first, const std::vector<spectrum>& sent);
    checked_psdu decode_user(const user_plan& user, const tracked_field& field);

    result read_l_sig();
    result read_signal_fields();
    result read_training();
    result read_data();

    receiver_options d_options;
    int d_retry_credit = most_retry_credit;
    symbol_tracker d_tracker;
    user_decoder d_decoder;
    channel_refiner d_refiner;

    // What the stages have found so far:
    result (packet_decoder::*d_step)() = nullptr;
    int d_needed = 0;
    bool d_patient = false;
    packet_signal d_signal;
    std::optional<legacy_training> d_legacy;
    channel_estimate d_channel;
    int d_header_advance = 0;
    received_headers d_headers;
    std::vector<header_reading> d_readings;
    header_verdict d_verdict;
};

} // namespace gr::wlan
