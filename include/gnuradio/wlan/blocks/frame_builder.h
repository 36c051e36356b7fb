// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/formats/mode.h>
#include <gnuradio/wlan/mac/ampdu.h>
#include <gnuradio/wlan/mac/frames.h>

namespace gr::wlan {

enum class frame_type { data, qos_data, beacon };

//! Reads "data", "qos_data" or "beacon".
WLAN_API frame_type parse_frame_type(const std::string& text);

struct WLAN_API frame_builder_options {
    //! The frames that one block ACK of HT or VHT can answer.
    static constexpr int max_aggregate = 64;

    frame_type type = frame_type::data;
    //! For the first data frame. QoS data without a `tid` gets 0.
    data_frame_fields data;
    //! For the first beacon. Each later one is stamped an `interval` later.
    beacon_fields beacon;
    //! Whether beacons carry the keys that send them as non-HT at 6 Mb/s.
    bool basic_rate = true;

    int aggregate = 1; //!< Above 1, QoS data leaves in A-MPDUs of up to this many frames.
    int min_spacing = 0;             //!< See ampdu_builder.
    int max_length = max_ampdu_size; //!< The same. 0 is the most that the mode allows.
    //! The seconds that a frame waits for its A-MPDU to fill. 0 sets no limit.
    double max_delay = 0.1;
    //! Each PDU is an Ethernet frame, which brings its addresses and EtherType.
    bool ethernet = false;
    //! The transmitter's, as far as the metadata does not override it. A-MPDUs then keep
    //! to its limits and fit one packet. Without it the limits are those of the format
    //! that the metadata names, or HT's.
    std::optional<phy_mode> mode = {};

    void validate() const;
};

/*!
 * Turns each PDU into a frame with its FCS. For data the PDU is the payload, and a string
 * or a bare vector will do too. For a beacon any message is the signal to send one.
 *
 * The metadata keys `destination`, `source`, `bssid`, `tid`, `ssid` and `sequence`
 * override the settings for one frame, and `elements` adds to a beacon.
 *
 * An A-MPDU has the metadata of its first frame. It leaves early where the next frame
 * does not fit or differs in receiver, TID, mode or `tx_time`, and when the input ends.
 */
class WLAN_API frame_builder : public pdu_block
{
public:
    using sptr = std::shared_ptr<frame_builder>;
    static sptr make(const frame_builder_options& options = {});
    explicit frame_builder(const frame_builder_options& options);
    ~frame_builder() override;

    //! The number of the next frame. One that brings its own uses none up.
    int sequence();
    void set_ssid(const std::string& ssid);
    void set_channel(int channel);

    bool start() override;
    bool stop() override;

private:
    struct aggregator;

    pmt::pmt_t as_input(const pmt::pmt_t& message) const override;
    void process(pdu& frame) override;
    void send_beacon(pdu& frame, int sequence);
    void send_data(pdu& frame, int sequence);
    ampdu_builder empty_ampdu(const pdu& frame) const;
    void send_aggregate();
    void handle_system(const pmt::pmt_t& message);
    void watch_delay();
    void stop_watching();

    frame_builder_options d_options;
    int d_sequence;
    std::unique_ptr<aggregator> d_aggregator;
};

} // namespace gr::wlan
