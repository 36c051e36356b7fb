// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/blocks.h"
#include "support/testing.h"

#include <gnuradio/top_block.h>

#include <chrono>
#include <condition_variable>

/*! \file
 * Feeding and watching a flowgraph while it runs.
 */

namespace gr::wlan::test {

inline void post(const gr::block_sptr& block, const pmt::pmt_t& message)
{
    block->_post(pmt::mp("in"), message);
}

//! Tells a block that its last PDU has been posted, so that the graph runs to its end.
inline void post_done(const gr::block_sptr& block)
{
    block->_post(pmt::mp("system"), pmt::cons(pmt::mp("done"), pmt::from_long(1)));
}

//! Checks and counts the messages of one port, on a thread of the graph.
class watched_port
{
public:
    using check = std::function<void(const pdu& frame, long count_so_far)>;

    watched_port(gr::top_block& graph,
                 const gr::block_sptr& block,
                 const char* port,
                 const check& each)
    {
        graph.msg_connect(block,
                          port,
                          message_probe::make([this, each](const pmt::pmt_t& message) {
                              if (!::testing::Test::HasFailure()) {
                                  EXPECT_NO_THROW(each(pdu(message), count()));
                              }
                              const std::lock_guard lock(d_mutex);
                              if (++d_count == d_awaited) {
                                  d_reached.notify_one();
                              }
                          }),
                          "in");
    }

    long count()
    {
        const std::lock_guard lock(d_mutex);
        return d_count;
    }

    //! \returns false if the graph has stalled, or a check has failed.
    bool reaches(long wanted)
    {
        std::unique_lock lock(d_mutex);
        d_awaited = wanted;
        return d_reached.wait_for(lock, std::chrono::minutes(1), [&] {
            return d_count >= wanted;
        }) && !::testing::Test::HasFailure();
    }

private:
    std::mutex d_mutex;
    std::condition_variable d_reached;
    long d_count = 0;
    long d_awaited = 0;
};

inline bool holds(const pdu& frame, const octets& expected)
{
    const span<const std::uint8_t> held = frame.octets();
    return std::equal(held.begin(), held.end(), expected.begin(), expected.end());
}

} // namespace gr::wlan::test
