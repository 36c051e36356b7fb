// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/data_demodulator.h"
#include "ofdm/header_decoder.h"
#include "ofdm/synchronizer.h"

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
    //! Where the search for the next packet should go on if this one is not good.
    std::int64_t headers_end() const { return d_time_zero + d_headers_end; }
    //! The whole PSDU with its measurements, unless refused. fcs_ok is not set.
    received_packet take_packet() { return std::move(d_packet); }
    //! Whether the signal vanished inside the data field.
    bool faded() const;

private:
    enum class stage { l_sig, format, training, data };

    void await_training();
    void decode_data();
    void report_channel(int first_arrival);
    double signal_power() const;

    receiver_options d_options;
    symbol_reader d_reader;
    channel_estimator d_estimator;
    header_decoder d_headers;
    data_demodulator d_data;

    stage d_stage = stage::l_sig;
    std::int64_t d_time_zero = 0;
    int d_needed = 0;
    int d_headers_end = 0;
    packet_header d_header;
    received_packet d_packet;
};

} // namespace gr::wlan
