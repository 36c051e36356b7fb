// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/pdu.h"
#include "support/data.h"

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/formats/mode.h>

#include <functional>
#include <map>

/*! \file
 * Driving blocks from C++ tests.
 */

namespace gr::wlan::test {

using messages = std::vector<pmt::pmt_t>;

//! Hands each message on its port `in` to a function.
class message_probe : public gr::block
{
public:
    using handler = std::function<void(const pmt::pmt_t&)>;
    static gr::block_sptr make(const handler& handle);
    explicit message_probe(const handler& handle);
};

//! Runs one block without a scheduler, on the calling thread, and with its log silent.
class hand_driven
{
public:
    explicit hand_driven(gr::block_sptr block);
    ~hand_driven();

    //! Has the block handle a message on its port `in`.
    void send(const pmt::pmt_t& message);
    //! Feeds the block's input stream. The offsets of \p tags count from its start.
    void push(const samples& input, const std::vector<gr::tag_t>& tags = {});

    //! What has left a message port since the last call.
    messages take(const std::string& port);
    //! Replaces \p output with all that the block has ready for its first output stream.
    void pull(samples& output);

private:
    gr::block_sptr d_block;
    std::map<std::string, gr::block_sptr> d_probes;
    std::vector<samples> d_streams;
    gr_vector_void_star d_stream_starts;
};

//! A QoS Data frame with the FEC bit, of \p length octets with its FCS, and at least 36.
octets numbered_frame(std::uint32_t number, std::size_t length);

//! A PDU whose metadata names the mode.
pdu psdu_in_mode(const octets& psdu, const phy_mode& mode);

//! A block that takes PDUs.
struct block_under_test {
    const char* name;
    std::shared_ptr<pdu_block> (*make)();
    //! Makes a PDU that the block accepts out of one that a transmitter accepts.
    pdu (*prepare)(const pdu& psdu);
    //! Whether each PDU brings one result at once, which depends on no earlier PDU.
    bool stateless = true;
};

const std::vector<block_under_test>& every_pdu_block();

} // namespace gr::wlan::test
