// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/transmitter.h>
#include <gnuradio/wlan/mac/frames.h>

#include <chrono>

namespace gr::wlan {

/*!
 * Cuts a byte stream into data frames and sends them as the transmitter does. It takes
 * input only as fast as its output is read, so nothing is lost. When the input ends, the
 * rest goes in a shorter frame. Input tags are dropped. In a mode with `aggregation`,
 * each frame is an A-MPDU of its own.
 *
 * frame_parser gives the stream back. Since that takes an LLC/SNAP header off, a payload
 * that starts like one is always sent behind a real one.
 */
class WLAN_API transmitter_bc : public transmitter
{
public:
    using sptr = std::shared_ptr<transmitter_bc>;

    //! The defaults, but with a gap that pushes each packet through a filter.
    static burst_options default_options();

    /*!
     * \param payload_size The octets of the stream in each frame.
     * \param fields The first frame's header. The sequence number counts on from it.
     * \param max_delay The seconds that an octet waits for its frame to fill, for a live
     *                  source. 0 sets no limit.
     */
    static sptr make(const phy_mode& mode = {},
                     int payload_size = 1500,
                     const data_frame_fields& fields = {},
                     double max_delay = 0,
                     int seed = default_seed,
                     bool advance_seed = false,
                     const burst_options& options = default_options());
    transmitter_bc(const phy_mode& mode,
                   int payload_size,
                   const data_frame_fields& fields,
                   double max_delay,
                   int seed,
                   bool advance_seed,
                   const burst_options& options);

    bool check_topology(int ninputs, int noutputs) override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

private:
    using clock = std::chrono::steady_clock;

    void check_mode(const phy_mode& mode) const override;
    bool input_ended() override;
    bool overdue() const;
    void send_payload();

    std::size_t d_payload_size;
    const data_frame_fields d_fields;
    int d_sequence;
    std::chrono::duration<double> d_max_delay;
    std::uint64_t d_max_queued;
    bool d_continuous;

    std::vector<std::uint8_t> d_payload; //!< Of the frame being filled.
    clock::time_point d_begun;           //!< When its first octet came.
};

} // namespace gr::wlan
