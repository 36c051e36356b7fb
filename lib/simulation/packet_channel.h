// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/simulation/link_simulation.h>

#include <memory>

namespace gr::wlan {

//! The channel of a waveform_link, which each packet meets anew. It adds no noise.
class packet_channel
{
public:
    virtual ~packet_channel() = default;

    //! Draws the next response, as [receive antenna][transmit antenna][delay].
    virtual span<const gr_complex> draw(std::uint64_t key) = 0;

    /*!
     * Passes \p sent, as [antenna][sample]. Each antenna of \p received lies \p stride
     * after the last, is all zeros, and has room for the echoes.
     */
    virtual void
    pass(span<const gr_complex> sent, gr_complex* received, std::size_t stride) = 0;
};

//! \throws std::invalid_argument if the link's settings make no channel.
std::unique_ptr<packet_channel> channel_of(const waveform_link& link);

} // namespace gr::wlan
