// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wlan/api.h>

#include <atomic>
#include <mutex>

namespace gr::wlan {

class pdu;

/*!
 * The base of every block that takes PDUs on the message port `in`.
 *
 * A bad message never ends the block's thread. It is logged, counted, and sent out of
 * the port `error` as it came, with the cause under the metadata key `reason`. Where it
 * was no PDU at all, it is carried under the key `message`.
 */
class WLAN_API pdu_block : public gr::block
{
public:
    //! The PDUs that the block has accepted.
    std::uint64_t frames() const { return d_frames; }
    //! The messages that it has refused.
    std::uint64_t errors() const { return d_errors; }

protected:
    enum class output { messages, none };

    //! A block with the message port `out`, or with no output.
    explicit pdu_block(const std::string& name, output kind = output::messages);
    //! A block with output streams.
    pdu_block(const std::string& name, const gr::io_signature::sptr& streams);

    //! Handles one PDU, with d_settings locked. To refuse it, throw.
    virtual void process(pdu& frame) = 0;

    //! Lets a block take more than PDUs: the PDU that \p message stands for.
    virtual pmt::pmt_t as_input(const pmt::pmt_t& message) const { return message; }

    //! Treats \p message as if it had come by the port `in`.
    void accept(const pmt::pmt_t& message);

    void publish(const pdu& frame);

    std::mutex d_settings; //!< For setters to lock.

private:
    void reject(const pmt::pmt_t& message, const std::string& reason);

    std::atomic<std::uint64_t> d_frames{ 0 };
    std::atomic<std::uint64_t> d_errors{ 0 };
};

} // namespace gr::wlan
