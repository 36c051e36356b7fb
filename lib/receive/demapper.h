// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/channel_estimate.h"

#include <gnuradio/wlan/formats/mode.h>

namespace gr::wlan {

//! Equalises data symbols and turns them into soft bits: stream_mapper in reverse.
class demapper
{
public:
    //! A symbol's spectrum, and the factor that takes out its common phase.
    struct symbol {
        const gr_complex* tones;
        gr_complex turn;
    };

    //! Starts a data field.
    void prepare(const phy_mode& mode, const channel_estimate& channel);

    /*!
     * Writes N_CBPS \p soft bits, in the encoder's order.
     * \param partner With STBC, the other symbol of the pair.
     * \param is_second Whether \p own is the later of the two.
     */
    void
    demap(const symbol& own, const symbol& partner, bool is_second, std::int8_t* soft);

    //! Appends the last symbol's data tones, at unit power.
    void append_points(std::vector<gr_complex>& points) const;

    //! The mean squared distance of the points so far from the nearest ideal ones.
    double error_power() const;

private:
    void prepare_sources();

    phy_mode d_mode;
    int d_size = 0; //!< Of the tone plan.
    int d_n_sym = 0;
    float d_unit = 1; //!< A point of unit power has this magnitude in d_points.
    std::vector<int> d_branches;
    tone_row d_direct{};  //!< The equaliser's factors for a symbol's own tones.
    tone_row d_crossed{}; //!< With STBC, the conjugates of those for its partner's.
    tone_row d_points{};
    tone_row d_part{};
    alignas(64) std::array<float, 256> d_weights{};
    alignas(64) std::array<float, 256> d_errors{};
    alignas(64) std::array<std::int8_t, 3 * 256> d_planes{};
    std::vector<std::uint16_t> d_sources; //!< Where each coded bit is in d_planes.
};

} // namespace gr::wlan
