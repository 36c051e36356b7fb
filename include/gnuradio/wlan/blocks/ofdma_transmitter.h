// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/burst_source.h>
#include <gnuradio/wlan/formats/he/ofdma_packet.h>

namespace gr::wlan {

/*!
 * Joins the PSDUs of several users into HE MU packets, and those into bursts.
 *
 * A PDU names its user by `sta_id`, and may have its own `mcs`, `streams`, `coding`,
 * `dcm`, `aggregation` and `scrambler_seed`. A packet leaves once every user has a frame
 * in it, when a user's next frame arrives, with a frame whose key `last_user` is true,
 * and at the end of the input. The RUs of the other users then stay empty. A burst's tags
 * are the metadata of its first PDU.
 */
class WLAN_API ofdma_transmitter : public burst_source
{
public:
    using sptr = std::shared_ptr<ofdma_transmitter>;
    /*!
     * \param ofdma Its allocation must be given.
     * \param sta_ids The user of each RU, lowest first, or 2046 for none. By default
     *                they are 1, 2, 3, ...
     */
    static sptr make(const phy_mode& mode,
                     const ofdma_options& ofdma,
                     const std::vector<int>& sta_ids = {},
                     int seed = default_seed,
                     bool advance_seed = false,
                     const burst_options& options = {});
    ofdma_transmitter(const phy_mode& mode,
                      const ofdma_options& ofdma,
                      const std::vector<int>& sta_ids,
                      int seed,
                      bool advance_seed,
                      const burst_options& options);

    //! Refuses a rate that is too low for the mode.
    void set_sample_rate(double sample_rate) override;

private:
    void process(pdu& frame) override;
    void release_held() override;
    const phy_mode& station_of(const pdu& frame) const;
    void send_held();

    ofdma_options d_ofdma;
    std::vector<phy_mode> d_stations;
    std::shared_ptr<const ofdma_packet> d_held; //!< With the users so far.
    pmt::pmt_t d_first_message;
};

} // namespace gr::wlan
