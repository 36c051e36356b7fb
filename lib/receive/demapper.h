// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/symbol_layout.h"

#include <gnuradio/gr_complex.h>
#include <volk/volk_alloc.hh>

namespace gr::wlan {

//! Turns equalised points into soft bits: stream_mapper in reverse.
class stream_demapper
{
public:
    //! The magnitude that demap() expects of a point of unit power.
    static float unit(const symbol_layout& layout);

    //! Starts a data field, whose points have this \p snr, as [spatial stream][tone].
    void prepare(const symbol_layout& layout, span<const float> snr);

    //! Weighs the soft bits anew, after the channel has changed.
    void set_weights(span<const float> snr);

    /*!
     * \param points One symbol's, as [spatial stream][tone].
     * \param soft Receives its N_CBPS soft bits, in the encoder's order.
     */
    void demap(const gr_complex* points, std::int8_t* soft);

    //! The mean squared distance of the points so far from the nearest ideal ones.
    double error_power() const;

private:
    void prepare_sources();
    template <int Bits, typename Word>
    void move_axes(std::int8_t* soft);

    symbol_layout d_layout;
    int d_n_points = 0; //!< Of all streams, with the unused tones.
    int d_n_sym = 0;
    float d_scale = 0;             //!< From an SNR to a weight, throughout the field.
    volk::vector<float> d_weights; //!< For each I and each Q, as are the errors.
    volk::vector<float> d_errors;
    volk::vector<std::int8_t> d_planes;
    std::vector<std::uint32_t> d_sources; //!< Where each coded bit is in d_planes.
    //! If the bits of each I and Q stay together, as with LDPC: which comes next.
    std::vector<std::uint32_t> d_axes;
    volk::vector<std::uint8_t> d_words; //!< The bits of each of those, side by side.
    //! With DCM: where it is again, and -1 if it is inverted there or else 1.
    std::vector<std::pair<std::uint32_t, int>> d_twins;
};

} // namespace gr::wlan
