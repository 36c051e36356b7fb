// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/wlan/simulation/fading_channel.h>

#include <mutex>

namespace gr::wlan {

/*!
 * A fading_channel with a stream for each antenna. The tags of the first input go to
 * every output, at the same offsets.
 */
class WLAN_API fading_block : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<fading_block>;
    //! \param reset_tag If not empty, each tag with this key draws a new channel.
    static sptr make(const fading_options& options, const std::string& reset_tag = "");
    fading_block(fading_channel channel, const std::string& reset_tag);

    //! As those of fading_channel.
    void reset();
    int delay() const { return d_channel.delay(); }

    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override;

private:
    void pass(std::size_t count);

    std::mutex d_guard; //!< Of the channel.
    fading_channel d_channel;
    pmt::pmt_t d_reset_tag; //!< Null if none is named.
    std::vector<tag_t> d_tags;
    std::vector<const gr_complex*> d_inputs;
    std::vector<gr_complex*> d_outputs;
};

} // namespace gr::wlan
