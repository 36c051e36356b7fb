// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

#include <complex>
#include <optional>
#include <utility>
#include <vector>

/*! \file
 * What a receiver is asked and what it reports, whatever the format.
 */

namespace gr::wlan {

inline constexpr int max_antennas = 8;

struct WLAN_API receiver_options {
    int bandwidth = 20;         //!< MHz: that of the widest packet.
    bool bad_fcs = false;       //!< Also deliver frames whose FCS is wrong.
    bool constellation = false; //!< Also deliver the equalised points.
    bool split_ampdu = true;    //!< Deliver the frames of an A-MPDU, not the whole.
    int max_iterations = 20;    //!< Of the LDPC decoder.
    int antennas = 1;           //!< 1 to max_antennas.
    std::vector<ppdu_format> formats = {}; //!< Those to look for; if empty, all.
    //! Also deliver the header and channel of packets that give no frame, with an empty
    //! PSDU: soundings, and packets with more streams than there are antennas.
    bool header_only = false;
    int threads = 1; //!< That decode. The results and their order do not depend on it.

    void validate() const;
};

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
    int channel_offset = 0; //!< MHz, from the receiver's centre to a narrower packet's.

    double power = 0; //!< dB over a sample of magnitude 1.
    double snr = 0;   //!< dB: the signal's power over the noise's, at the sample rate.
    double evm = 0;   //!< dB: the distance of the points from the nearest ideal ones.
    double cfo = 0;   //!< Hz: the carrier's offset.
    double iterations = 0; //!< The mean for an LDPC codeword; 0 with BCC.

    //! The first antenna's smoothed channel as [space-time stream][tone], with `start` as
    //! its time zero.
    std::vector<std::complex<float>> csi;
    std::vector<int>
        csi_tones; //!< In steps of tone_spacing from the centre, lowest first.
    //! As [symbol][spatial stream][data tone], on request.
    std::vector<std::complex<float>> constellation;

    int antennas = 1;
    //! The channel as measured, not smoothed: [antenna][space-time stream][tone].
    std::vector<std::complex<float>> csi_raw;
    double tone_spacing = 312.5e3; //!< Hz
    std::optional<int> sta_id;     //!< The user, in a packet for several.
    int ppdu_index = 0;            //!< Which PPDU of an A-PPDU this is.
    //! Of a single-carrier packet: a tap for each chip, from `start` on.
    std::vector<std::complex<float>> impulse_response;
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
    unsupported,
    soundings
};

//! What became of the packets that were found.
struct WLAN_API receiver_counts {
    std::uint64_t frames = 0;     //!< With a good FCS. Each of an A-MPDU counts.
    std::uint64_t bad_fcs = 0;    //!< Whether delivered or not.
    std::uint64_t bad_header = 0; //!< A signal field failed its checks.
    std::uint64_t cut_short = 0;  //!< The signal or the stream ended inside it.
    std::uint64_t overrun = 0;    //!< Another packet began inside it.
    std::uint64_t more_streams =
        0;                      //!< It has more spatial streams than there are antennas.
    std::uint64_t too_wide = 0; //!< It is wider than the receiver.
    std::uint64_t vht = 0;      //!< 802.11ac that was not decoded.
    std::uint64_t unsupported = 0; //!< Of another kind that is not decoded.
    std::uint64_t soundings = 0;   //!< It has training and no data: an NDP.

    std::uint64_t& operator[](loss reason);

    //! Every count with its name, in the order above.
    std::vector<std::pair<const char*, std::uint64_t>> named() const;
};

} // namespace gr::wlan
