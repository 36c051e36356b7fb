// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/pdu_block.h>

#include "blocks/pdu.h"

#include <boost/thread/thread.hpp>
#include <gnuradio/io_signature.h>

namespace gr::wlan {
namespace {

gr::io_signature::sptr no_streams() { return gr::io_signature::make(0, 0, 0); }

const pmt::pmt_t& out_port()
{
    static const pmt::pmt_t port = pmt::intern("out");
    return port;
}

//! The message as a PDU, whether it was one or not.
pdu as_pdu(const pmt::pmt_t& message)
{
    try {
        return pdu(message);
    } catch (const std::invalid_argument&) {
        pdu wrapper;
        wrapper.set("message", message);
        return wrapper;
    }
}

} // namespace

pdu_block::pdu_block(const std::string& name, output kind) : pdu_block(name, no_streams())
{
    if (kind == output::messages) {
        message_port_register_out(out_port());
    }
}

pdu_block::pdu_block(const std::string& name, const gr::io_signature::sptr& streams)
    : gr::block(name, no_streams(), streams)
{
    const pmt::pmt_t in = pmt::intern("in");
    message_port_register_in(in);
    set_msg_handler(in, [this](const pmt::pmt_t& message) {
        accept(message);
        // Without this, stop() would wait for the whole backlog of messages.
        boost::this_thread::interruption_point();
    });
    message_port_register_out(pmt::intern("error"));
}

void pdu_block::publish(const pdu& frame)
{
    message_port_pub(out_port(), frame.to_message());
}

void pdu_block::accept(const pmt::pmt_t& message)
{
    try {
        pdu frame(as_input(message));
        const std::lock_guard lock(d_settings);
        process(frame);
        ++d_frames;
    } catch (const std::exception& error) {
        reject(message, error.what());
    }
}

void pdu_block::reject(const pmt::pmt_t& message, const std::string& reason)
{
    // A flood of refusals would otherwise stall the block on its own log.
    const std::uint64_t count = ++d_errors;
    if (count <= 100 || count % 1000 == 0) {
        d_logger->warn("rejected message {}: {}{}",
                       count + d_frames,
                       reason,
                       count == 100 ? " (from now on, only one in 1000 is logged)" : "");
    }
    pdu refused = as_pdu(message);
    refused.set_text("reason", reason);
    message_port_pub(pmt::intern("error"), refused.to_message());
}

} // namespace gr::wlan
