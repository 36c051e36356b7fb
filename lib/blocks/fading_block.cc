// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/fading_block.h>

#include <gnuradio/io_signature.h>

#include <algorithm>

namespace gr::wlan {

fading_block::sptr fading_block::make(const fading_options& options,
                                      const std::string& reset_tag)
{
    return gnuradio::make_block_sptr<fading_block>(fading_channel(options), reset_tag);
}

fading_block::fading_block(fading_channel channel, const std::string& reset_tag)
    : gr::sync_block(
          "fading_channel",
          io_signature::make(
              channel.options().n_tx, channel.options().n_tx, sizeof(gr_complex)),
          io_signature::make(
              channel.options().n_rx, channel.options().n_rx, sizeof(gr_complex))),
      d_channel(std::move(channel)),
      d_reset_tag(reset_tag.empty() ? nullptr : pmt::intern(reset_tag)),
      d_inputs(d_channel.options().n_tx),
      d_outputs(d_channel.options().n_rx)
{
    set_tag_propagation_policy(TPP_CUSTOM);
}

void fading_block::reset()
{
    const std::lock_guard lock(d_guard);
    d_channel.reset();
}

void fading_block::pass(std::size_t count)
{
    d_channel.apply(d_inputs, d_outputs, count);
    for (const gr_complex*& input : d_inputs) {
        input += count;
    }
    for (gr_complex*& output : d_outputs) {
        output += count;
    }
}

int fading_block::work(int noutput_items,
                       gr_vector_const_void_star& input_items,
                       gr_vector_void_star& output_items)
{
    for (std::size_t tx = 0; tx < d_inputs.size(); ++tx) {
        d_inputs[tx] = static_cast<const gr_complex*>(input_items[tx]);
    }
    for (std::size_t rx = 0; rx < d_outputs.size(); ++rx) {
        d_outputs[rx] = static_cast<gr_complex*>(output_items[rx]);
    }
    get_tags_in_window(d_tags, 0, 0, noutput_items);
    std::stable_sort(d_tags.begin(), d_tags.end(), tag_t::offset_compare);

    const std::lock_guard lock(d_guard);
    std::size_t done = 0;
    for (tag_t& tag : d_tags) {
        const std::size_t place = tag.offset - nitems_read(0);
        if (tag.key == d_reset_tag) {
            pass(place - done);
            done = place;
            d_channel.reset();
        }
        for (std::size_t rx = 0; rx < d_outputs.size(); ++rx) {
            tag.offset = nitems_written(rx) + place;
            add_item_tag(rx, tag);
        }
    }
    pass(noutput_items - done);
    return noutput_items;
}

} // namespace gr::wlan
