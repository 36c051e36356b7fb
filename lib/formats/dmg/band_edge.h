// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>

#include <array>

namespace gr::wlan::dmg {

/*!
 * Tracks a channel around half the chip rate, from a block's decisions.
 *
 * At one sample a chip, the two edges of a pulse's spectrum overlap there. A drift of the
 * clock turns them opposite ways, which no delay undoes, and half a chip off they cancel.
 * What the channel then fails to explain counts as noise, so that the equaliser does not
 * amplify it.
 */
class band_edge
{
public:
    static constexpr int size = 160; //!< Bins of a block's 512.

    explicit band_edge(float noise);

    //! For each bin, with the channel's errors.
    const std::array<float, size>& noise() const { return d_errors; }

    /*!
     * Moves \p response on to the next block. All three point to the edge's first bin.
     * \param turn What \p received is still to be multiplied by.
     * \returns false if the response explained the block to within the noise.
     */
    bool correct(const gr_complex* received,
                 gr_complex turn,
                 const gr_complex* decided,
                 gr_complex* response);

private:
    float d_noise;
    std::array<float, size> d_errors;
    std::array<gr_complex, size> d_trends{}; //!< The response's change in a block.
};

} // namespace gr::wlan::dmg
