// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/data_demodulator.h"
#include "receive/header_decoder.h"
#include "receive/synchronizer.h"

namespace gr::wlan {

//! Works through one packet, step by step as its samples arrive.
class packet_decoder
{
public:
    explicit packet_decoder(const receiver_options& options);

    void begin(const packet_lock& lock);

    std::int64_t time_zero() const { return d_time_zero; }
    //! How far the samples must reach for the next step.
    std::int64_t needed() const { return d_time_zero + d_needed; }

    //! \returns whether the packet is finished: its header refused, or its data decoded.
    bool step(const sample_store& samples);

    // Of a finished packet:
    const packet_header& header() const { return d_header; }
    //! The whole PSDU with its measurements, unless refused. fcs_ok is not set.
    received_packet packet() const;
    //! Tries harder after errors. \returns whether packet() may have changed.
    bool decode_again() { return d_data.decode_again(); }
    //! Where the signal vanished inside the data field, if it did.
    std::optional<std::int64_t> fade() const;

private:
    enum class stage { l_sig, format, training, data };

    void await_training();
    void report_channel(int first_arrival, received_packet& packet) const;
    double signal_power() const;

    int d_bandwidth;
    symbol_reader d_reader;
    channel_estimator d_estimator;
    header_decoder d_headers;
    data_demodulator d_data;

    stage d_stage = stage::l_sig;
    std::int64_t d_time_zero = 0;
    int d_needed = 0;
    packet_header d_header;
};

} // namespace gr::wlan
