// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/scrambler.h>
#include <gnuradio/wlan/formats/mode.h>

#include <memory>

/*! \file
 * HE MU packets in which each user has a resource unit (RU) to itself.
 */

namespace gr::wlan {

struct packet_plan;

//! The STA-ID of an RU that carries nothing.
inline constexpr int no_station = 2046;

struct ofdma_user {
    std::vector<std::uint8_t> psdu; //!< One frame with its FCS, or an A-MPDU.
    /*!
     * With ru_size, ru_index and sta_id. Beyond those, users may differ in mcs, streams,
     * coding, dcm and aggregation.
     */
    phy_mode mode;
    int seed = default_seed;
};

//! How HE-SIG-B describes the users.
struct ofdma_options {
    //! As for allocated_units(). If empty, the codes follow from the users' RUs.
    std::vector<int> allocation = {};
    int sig_b_mcs = 0; //!< 0 to 5
    bool sig_b_dcm = false;
};

/*!
 * The size and index of each RU of an allocation, lowest first.
 *
 * \param allocation HE-SIG-B's code for each 20 MHz, lowest first, or one for them all.
 * \param n_users The RU of 26 tones at the centre of each 80 MHz has no code. It is
 *                included if so many users need it.
 */
WLAN_API std::vector<std::pair<int, int>>
allocated_units(int bandwidth, const std::vector<int>& allocation, int n_users = 0);

//! The users of one packet, checked and padded alike.
class WLAN_API ofdma_packet
{
public:
    //! \throws std::invalid_argument if they cannot share a packet.
    explicit ofdma_packet(std::vector<ofdma_user> users,
                          const ofdma_options& options = {});

    const std::vector<ofdma_user>& users() const { return d_users; }
    //! That of a user with the most space-time streams, and so antennas.
    const phy_mode& mode() const;

    //! The coded bits of each user's data field.
    std::vector<packed_bits> encode() const;

    const packet_plan& plan() const { return *d_plan; }

private:
    std::vector<ofdma_user> d_users;
    std::shared_ptr<const packet_plan> d_plan;
};

} // namespace gr::wlan
