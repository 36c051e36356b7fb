// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/channel_estimator.h"

#include <gnuradio/wlan/coding/viterbi_decoder.h>
#include <gnuradio/wlan/receive/stream_receiver.h>

namespace gr::wlan {

//! One of the counts, as the reason why a packet was lost.
using loss_reason = std::uint64_t receiver_counts::*;

//! What a packet's headers announce.
struct packet_header {
    loss_reason refusal = nullptr; //!< Set if the data field is not for this receiver.
    phy_mode mode;
    int length = 0;             //!< Of the PSDU.
    int n_samples = 0;          //!< Of the packet, at the receiver's rate.
    bool repeats_l_sig = false; //!< The mark of 802.11ax, or a rare chance.
};

/*!
 * Decodes L-SIG and HT-SIG and tells the formats apart. It steers the reader by the
 * headers' phase, and hands them to the estimator as training.
 */
class header_decoder
{
public:
    header_decoder(symbol_reader& reader, channel_estimator& estimator);

    packet_header read_l_sig();

    //! Whether L-SIG leaves the format open, as it does at 6 Mb/s.
    static bool needs_format(const packet_header& header)
    {
        return header.refusal == nullptr && header.mode.mcs == 0;
    }
    //! Reads the two symbols after L-SIG, and amends \p header if they are not data.
    void read_format(packet_header& header);

private:
    struct header_symbol {
        tone_row tones;
        double time;
        bool turned; //!< BPSK on the imaginary axis.
    };

    void read_symbol(int index);
    std::uint64_t decode(int first, int count);
    float agreement(int index) const;
    void add_training(int first, int count);

    symbol_reader& d_reader;
    channel_estimator& d_estimator;
    int d_advance = 0;
    std::array<header_symbol, 3> d_symbols{};
    std::array<float, 3 * 48> d_soft{};
    viterbi_decoder d_viterbi;
    packed_bits d_decoded;
    packed_bits d_recoded; //!< The last field that was decoded, encoded again.
};

} // namespace gr::wlan
