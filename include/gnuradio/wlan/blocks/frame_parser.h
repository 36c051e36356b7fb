// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/mac/parsed_frame.h>

#include <deque>

namespace gr::wlan {

class buffer_keeper;

//! What frame_parser makes of a data frame.
enum class parser_output {
    payload, //!< "payload": the body, without its LLC/SNAP header if it has one.
    body,    //!< "body": all between the MAC header and the FCS.
    ethernet //!< "ethernet": an Ethernet frame, as a TAP device takes it.
};

WLAN_API parser_output parse_parser_output(const std::string& text);

//! As mac_address::parse(), but blank text stands for any address.
WLAN_API std::optional<mac_address> parse_address_filter(const std::string& text,
                                                         const char* name);

struct frame_parser_options {
    parser_output output = parser_output::payload;
    //! Where set, only frames to this station or to a group pass.
    std::optional<mac_address> destination;
    std::optional<mac_address> source; //!< Where set, only frames from it pass.
    std::optional<mac_address> bssid;  //!< Where set, only frames of this network pass.
};

/*!
 * Undoes frame_builder and transmitter_bc: takes frames or whole A-MPDUs, and gives the
 * payloads of the data frames. Other frames are ignored, and damaged ones refused.
 *
 * Payloads leave the port `out` with the keys `destination`, `source`, `bssid`,
 * `sequence`, `tid` and `ethertype`, as far as the frame has them. They also leave the
 * byte stream, if that is connected, each tagged with `packet_len`.
 */
class WLAN_API frame_parser : public pdu_block
{
public:
    using sptr = std::shared_ptr<frame_parser>;
    //! The octets that may wait for the byte stream. More go to the `error` port.
    static constexpr std::size_t max_backlog = 64 << 20;

    static sptr make(const frame_parser_options& options = {});
    explicit frame_parser(const frame_parser_options& options);

    //! The frames without data, encrypted, or kept out by an address.
    std::uint64_t ignored() const { return d_ignored; }
    //! The frames missing from the byte stream, by the sequence numbers of one sender.
    std::uint64_t missed() const { return d_missed; }

    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;
    bool stop() override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

private:
    void process(pdu& frame) override;
    void unwrap(pdu frame, span<const std::uint8_t> octets, bool has_fcs);
    bool wants(const parsed_frame& frame) const;
    void add_to_stream(const parsed_frame& frame, span<const std::uint8_t> payload);

    frame_parser_options d_options;
    std::atomic<std::uint64_t> d_ignored{ 0 };
    std::atomic<std::uint64_t> d_missed{ 0 };

    // The byte stream. The message handler and general_work() share a thread.
    bool d_streaming = false;
    std::shared_ptr<buffer_keeper> d_keeper;
    std::deque<std::vector<std::uint8_t>> d_backlog;
    std::size_t d_backlog_size = 0;
    std::size_t d_written = 0; //!< Of the first payload that waits.
    std::optional<mac_address> d_last_sender;
    int d_last_sequence = 0;
};

} // namespace gr::wlan
