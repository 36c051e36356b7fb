// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <vector>

namespace gr::wlan {

/*!
 * Carries the unread items of a flowgraph's buffers over lock() and unlock().
 *
 * Unlocking keeps the buffers' memory, but sets every reader and writer back to the start
 * and clears the tags, which cuts a piece out of whatever packet is under way. It calls
 * check_topology() before that and start() after it, both times with no block at work.
 *
 * A keeper covers all buffers that streams join to its block: a packet is lost just the
 * same in a filter between two of our blocks, and tags pass through a block only while
 * the counts on its two sides agree. For that reason it does nothing where those streams
 * were rewired, beyond adding or removing sinks. Several keepers may cover one buffer.
 */
class buffer_keeper
{
public:
    //! For the block's check_topology().
    void save(const gr::block& block);
    /*!
     * For the block's start(). It also keeps a "done" that the block has been sent.
     * \returns whether the streams go on with nothing lost, as they do not in a new run.
     */
    bool restore(gr::block& block);

private:
    struct position {
        unsigned index;
        std::uint64_t count;
    };

    struct reader_state {
        std::weak_ptr<buffer_reader> reader;
        position read;
        bool is_sink;
    };

    struct buffer_state {
        std::weak_ptr<gr::buffer> buffer;
        position written;
        std::vector<reader_state> readers;
        std::vector<tag_t> tags;
    };

    using graph_state = std::vector<buffer_state>;

    static void visit(block_detail& ports, graph_state& found);
    static void visit(const buffer_sptr& buffer, graph_state& found);
    bool can_resume(const buffer_state& now) const;
    void resume(const buffer_state& now) const;

    std::weak_ptr<block_detail> d_detail;
    graph_state d_saved;
};

} // namespace gr::wlan
