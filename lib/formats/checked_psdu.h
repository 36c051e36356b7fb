// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/received_packet.h>
#include <gnuradio/wlan/mac/ampdu.h>

#include <optional>

namespace gr::wlan {

//! A PSDU with the verdict on each of its frames.
class checked_psdu
{
public:
    //! \param ampdu Set if the PSDU is an A-MPDU.
    checked_psdu(received_packet decoded, const std::optional<ampdu_limits>& ampdu);
    // The frames are views of the PSDU, which stays in place only when moved.
    checked_psdu(checked_psdu&&) = default;
    checked_psdu& operator=(checked_psdu&&) = default;

    std::size_t n_good() const { return d_n_good; }
    std::size_t n_bad() const
    {
        return std::max<std::size_t>(1, d_frames.size()) - d_n_good;
    }

    //! Whether all frames are good, and leave no room for one that was lost unseen.
    bool whole() const;

    //! Appends the good frames to \p out, or the whole PSDU unless \p split. A lone frame
    //! with EOF set is reported as it would be sent: without `aggregation`.
    void deliver(bool split, bool keep_bad, std::vector<received_packet>& out) &&;

private:
    bool is_single() const;

    received_packet d_packet;
    std::vector<ampdu_frame> d_frames;
    bool d_padded; //!< Whether EOF marks the end of the frames.
    std::size_t d_n_good = 0;
};

} // namespace gr::wlan
