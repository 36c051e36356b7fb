// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/format.h"
#include "formats/packet_receiver.h"

#include <memory>

namespace gr::wlan {

//! The formats that \p options ask for and whose packets fit their bandwidth. Refuses
//! options that leave none.
std::vector<const format_rules*> formats_to_receive(const receiver_options& options);

/*!
 * The receivers of those formats, side by side on the same samples. Their frames are
 * merged in order of start, and their counts summed.
 */
class receiver_bank
{
public:
    //! \param oversample The stream's rate over the channel's.
    receiver_bank(const receiver_options& options, int oversample);
    explicit receiver_bank(std::vector<std::unique_ptr<packet_receiver>> receivers);

    //! As those of packet_receiver.
    void process(span<const gr_complex* const> antennas,
                 std::size_t count,
                 std::vector<received_packet>& frames);
    void catch_up(std::vector<received_packet>& frames);
    void flush(std::vector<received_packet>& frames);
    const receiver_counts& counts() const { return d_counts; }

private:
    struct member {
        std::unique_ptr<packet_receiver> receiver;
        std::vector<received_packet> held;
    };

    template <typename Step>
    void run_each(const Step& step);
    void release(bool all, std::vector<received_packet>& frames);
    void sum_counts();

    std::vector<member> d_members;
    receiver_counts d_counts;
};

} // namespace gr::wlan
