// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

#include <complex>
#include <utility>
#include <vector>

/*! \file
 * What a receiver reports, whatever the format.
 */

namespace gr::wlan {

//! One frame. Those of one A-MPDU share their measurements; the first has the points.
struct received_packet {
    std::vector<std::uint8_t> psdu; //!< With its FCS.
    bool fcs_ok = false; //!< Of a whole A-MPDU: whether all its frames are good.
    phy_mode mode;
    int scrambler_seed = 0;
    int ampdu_index = 0; //!< Which frame of a split A-MPDU this is.
    int ampdu_count = 0; //!< How many were found in it; 0 if this is no such frame.

    std::int64_t start = 0; //!< The first sample of L-STF, counted from the stream's.
    int n_samples = 0;      //!< How long the packet lasts.
    int channel_offset = 0; //!< MHz: -10 or 10 for a packet in half of a 40 MHz channel.

    double power = 0; //!< dB over a sample of magnitude 1.
    double snr = 0;   //!< dB: the signal's power over the noise's, at the sample rate.
    double evm = 0;   //!< dB: the distance of the points from the nearest ideal ones.
    double cfo = 0;   //!< Hz: the carrier's offset.
    double iterations = 0; //!< The mean for an LDPC codeword; 0 with BCC.

    //! The channel's gain as [space-time stream][tone], with `start` as its time zero.
    std::vector<std::complex<float>> csi;
    std::vector<int> csi_tones; //!< In steps of 312.5 kHz from the centre, lowest first.
    std::vector<std::complex<float>> constellation; //!< [symbol][data tone], on request.
};

//! Why a packet was lost: the names of receiver_counts.
enum class loss {
    bad_fcs,
    bad_header,
    cut_short,
    overrun,
    more_streams,
    too_wide,
    vht,
    unsupported
};

//! What became of the packets that were found.
struct WLAN_API receiver_counts {
    std::uint64_t frames = 0;       //!< With a good FCS. Each of an A-MPDU counts.
    std::uint64_t bad_fcs = 0;      //!< Whether delivered or not.
    std::uint64_t bad_header = 0;   //!< L-SIG or HT-SIG failed its checks.
    std::uint64_t cut_short = 0;    //!< The signal or the stream ended inside it.
    std::uint64_t overrun = 0;      //!< Another packet began inside it.
    std::uint64_t more_streams = 0; //!< It needs more than one antenna.
    std::uint64_t too_wide = 0;     //!< HT at 40 MHz, of which half was received.
    std::uint64_t vht = 0;          //!< 802.11ac
    std::uint64_t unsupported = 0;  //!< 802.11ax or later, MCS 32, or sounding alone.

    std::uint64_t& operator[](loss reason);

    //! Every count with its name, in the order above.
    std::vector<std::pair<const char*, std::uint64_t>> named() const;
};

} // namespace gr::wlan
