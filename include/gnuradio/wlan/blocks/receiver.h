// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wlan/receive/resampling_receiver.h>

#include <map>
#include <mutex>

namespace gr::wlan {

class buffer_keeper;
struct time_stamp;

//! The form of the receiver's PDUs.
enum class metadata_form {
    wlan,      //!< "wlan": with the FCS, and with the keys that the transmitter reads.
    ieee802_11 //!< "ieee802_11": as the PHY of gr-ieee802-11 gives them.
};

WLAN_API metadata_form parse_metadata_form(const std::string& text);

/*!
 * Turns samples into PDUs on the port `out`: resampling_receiver as a block. Equalised
 * points leave by the port `constellation`, if the options ask for them.
 *
 * It has an input for each antenna, and follows the tags `rx_time`, `rx_freq` and
 * `rx_rate` of the first. When an input ends, the last frame comes out before the blocks
 * behind it stop. lock() and unlock() cost it no packet.
 */
class WLAN_API receiver : public gr::block
{
public:
    using sptr = std::shared_ptr<receiver>;
    /*!
     * \param frequency The centre of the channel in Hz, for the metadata; 0 if unknown.
     * \param sample_rate In Hz, or 0 for the bandwidth. From 0.9 times that up, the
     * stream is resampled. A lower rate slows the channel's clock, as for 802.11p.
     */
    static sptr make(const receiver_options& options = {},
                     double frequency = 0,
                     metadata_form metadata = metadata_form::wlan,
                     double sample_rate = 0);
    receiver(const receiver_options& options,
             double frequency,
             metadata_form metadata,
             double sample_rate);

    receiver_counts counts();

    double frequency();
    //! Applies to the samples that arrive from now on.
    void set_frequency(double frequency);

    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

private:
    struct timestamp {
        std::uint64_t seconds;
        double fraction;
    };

    bool input_ends_within(int count);
    int follow_rate(int count);
    void change_rate(double sample_rate);
    void read_tags(int count);
    time_stamp time_of(std::int64_t sample) const;
    void publish(const std::vector<received_packet>& packets);

    double d_channel_rate; //!< As the arguments give it.
    resampling_receiver d_receiver;
    metadata_form d_form;
    //! Both by the sample from which they hold.
    std::map<std::int64_t, timestamp> d_times;
    std::map<std::int64_t, double> d_frequencies;
    int d_held = 0; //!< Samples that have been received but not consumed.
    std::vector<tag_t> d_tags;
    std::shared_ptr<buffer_keeper> d_keeper;

    std::mutex d_shared; //!< Guards the two members below.
    receiver_counts d_counts;
    double d_frequency = 0;
};

} // namespace gr::wlan
