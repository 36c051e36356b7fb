// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/data_receiver.h"
#include "receive/header_reader.h"
#include "receive/legacy_training.h"

#include <variant>

namespace gr::wlan {

//! Takes one packet from its preamble to the spectra of its data, as its samples arrive.
class packet_decoder
{
public:
    explicit packet_decoder(const receiver_options& options);

    /*!
     * \param patient Whether to read on through a loss of signal, where later frames of
     * an A-MPDU may follow.
     */
    void begin(const packet_signal& signal, bool patient);

    std::int64_t time_zero() const { return d_signal.time_zero; }
    //! How far the samples must reach for the next step.
    std::int64_t needed() const { return d_signal.time_zero + d_needed; }

    //! Nothing yet, a refusal, or a packet whose spectra last until the next but one.
    using result = std::variant<std::monostate, packet_outcome, tracked_packet>;
    result step() { return (this->*d_step)(); }

private:
    std::optional<loss> objection(const packet_plan& plan) const;
    result await(int ns, result (packet_decoder::*next)());
    packet_outcome outcome_of(int duration_ns, std::optional<loss> refusal = {}) const;
    void read_symbol();
    void leave_out_users();
    void learn(int first, const std::vector<spectrum>& sent);

    result read_l_sig();
    result read_next_symbol();
    result take_l_sig();
    result read_signal_fields();
    result read_training();
    result read_data();

    receiver_options d_options;
    std::array<symbol_tracker, 2> d_trackers; //!< Used in turn.
    int d_turn = 0;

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
    int d_users_left_out = 0;
};

} // namespace gr::wlan
