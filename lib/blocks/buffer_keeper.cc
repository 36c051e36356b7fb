// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/buffer_keeper.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <mutex>

namespace gr::wlan {
namespace {

// GNU Radio lets only kinds of buffer set their positions. The public way to move them
// takes a step for each turn of the buffer, which after a day's run is many seconds.
struct writer_members : gr::buffer {
    static constexpr auto index = &writer_members::d_write_index;
    static constexpr auto count = &writer_members::d_abs_write_offset;
};

struct reader_members : gr::buffer_reader {
    static constexpr auto index = &reader_members::d_read_index;
    static constexpr auto count = &reader_members::d_abs_read_offset;
};

//! The ports of the block at one end of a buffer. Null if that block is gone.
template <typename End>
block_detail_sptr ports_at(End& end)
{
    try {
        return end.link()->detail();
    } catch (const std::bad_weak_ptr&) {
        return nullptr;
    }
}

//! The one among \p states whose \p member points at \p object, or null.
template <typename State, typename Object>
const State* state_of(const std::shared_ptr<Object>& object,
                      const std::vector<State>& states,
                      std::weak_ptr<Object> State::*member)
{
    for (const State& state : states) {
        if ((state.*member).lock() == object) {
            return &state;
        }
    }
    return nullptr;
}

} // namespace

void buffer_keeper::visit(block_detail& ports, graph_state& found)
{
    for (int port = 0; port < ports.ninputs(); ++port) {
        if (const buffer_reader_sptr input = ports.input(port)) {
            visit(input->buffer(), found);
        }
    }
    for (int port = 0; port < ports.noutputs(); ++port) {
        visit(ports.output(port), found);
    }
}

void buffer_keeper::visit(const buffer_sptr& buffer, graph_state& found)
{
    if (state_of(buffer, found, &buffer_state::buffer) != nullptr) {
        return;
    }
    // A block that has since run elsewhere has other ports, which are not ours to touch.
    std::vector<block_detail_sptr> neighbours;
    const block_detail_sptr writer = ports_at(*buffer);
    for (int port = 0; writer && port < writer->noutputs(); ++port) {
        if (writer->output(port) == buffer) {
            neighbours.push_back(writer);
        }
    }
    {
        const gr::thread::scoped_lock lock(*buffer->mutex());
        const position written{ *buffer.*writer_members::index,
                                buffer->nitems_written() };
        buffer_state state{ buffer, written, {}, {} };
        for (std::size_t i = 0; i < buffer->nreaders(); ++i) {
            buffer_reader& reader = *buffer->reader(i);
            const position read{ reader.*reader_members::index, reader.nitems_read() };
            const block_detail_sptr block = ports_at(reader);
            for (int port = 0; block && port < block->ninputs(); ++port) {
                if (block->input(port).get() == &reader) {
                    state.readers.push_back(
                        { block->input(port), read, block->sink_p() });
                    neighbours.push_back(block);
                }
            }
        }
        for (auto tag = buffer->get_tags_begin(); tag != buffer->get_tags_end(); ++tag) {
            state.tags.push_back(tag->second);
        }
        found.push_back(std::move(state));
    }
    for (const block_detail_sptr& block : neighbours) {
        visit(*block, found);
    }
}

void buffer_keeper::save(const gr::block& block)
{
    d_detail = block.detail();
    d_saved.clear();
    if (block.detail()) {
        visit(*block.detail(), d_saved);
    }
}

bool buffer_keeper::can_resume(const buffer_state& now) const
{
    const buffer_sptr buffer = now.buffer.lock();
    const buffer_state* before = state_of(buffer, d_saved, &buffer_state::buffer);
    // Other kinds of buffer, such as a GPU's, have further state.
    return before != nullptr &&
           buffer->get_mapping_type() == buffer_mapping_type::double_mapped &&
           std::all_of(now.readers.begin(), now.readers.end(), [&](const auto& each) {
               return each.is_sink || state_of(each.reader.lock(),
                                               before->readers,
                                               &reader_state::reader);
           });
}

void buffer_keeper::resume(const buffer_state& now) const
{
    const buffer_sptr buffer = now.buffer.lock();
    const buffer_state& before = *state_of(buffer, d_saved, &buffer_state::buffer);
    {
        const gr::thread::scoped_lock lock(*buffer->mutex());
        *buffer.*writer_members::index = before.written.index;
        *buffer.*writer_members::count = before.written.count;
        for (const reader_state& each : now.readers) {
            const buffer_reader_sptr reader = each.reader.lock();
            const auto* old = state_of(reader, before.readers, &reader_state::reader);
            // A new sink gets what is written from now on.
            const position read = old != nullptr ? old->read : before.written;
            *reader.*reader_members::index = read.index;
            *reader.*reader_members::count = read.count;
        }
    }
    if (now.tags.empty()) { // Or else another keeper has put them back.
        for (const tag_t& tag : before.tags) {
            buffer->add_item_tag(tag);
        }
    }
}

bool buffer_keeper::restore(gr::block& block)
{
    if (!block.detail() || d_detail.lock() != block.detail()) { // A new run.
        return false;
    }
    if (block.finished()) { // The scheduler is about to forget that.
        block._post(pmt::mp("system"), pmt::cons(pmt::mp("done"), pmt::from_long(1)));
    }
    static std::mutex one_at_a_time; // Each block starts in its own thread.
    const std::lock_guard lock(one_at_a_time);
    graph_state now;
    visit(*block.detail(), now);
    const bool unchanged =
        std::all_of(now.begin(), now.end(), [&](const buffer_state& each) {
            return can_resume(each);
        });
    if (unchanged) {
        for (const buffer_state& each : now) {
            resume(each);
        }
    }
    d_saved.clear();
    return unchanged;
}

} // namespace gr::wlan
