// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/tone_grid.h"

namespace gr::wlan {

//! v / u in y = u x + v conj(x), for each chain.
using iq_images = std::vector<gr_complex>;

/*!
 * The channel from the training field alone, with no smoothing. Only the tones that the
 * training leaves out are interpolated.
 */
class plain_channel
{
public:
    //! \param images The IQ imbalance to allow for. The standard's method has none.
    plain_channel(const tone_reader& reader,
                  span<const packet_field> training,
                  iq_images images);

    //! From \p chain to \p input, without the chain's cyclic shift and rotation.
    const gr_complex* response(int input, int chain) const
    {
        return d_response(input, chain);
    }

    //! Sets the pilot tones of a layer of \p expected to what each input should see.
    void predict_pilots(int symbol, tone_block& expected) const;

    //! The mean phase step from tone to tone, which is negative for a delay.
    double slope() const { return d_slope; }

    //! The IQ image not yet allowed for. It puts a known ripple on the channel estimate,
    //! which is fitted to the differences between neighbouring tones.
    gr_complex image_left(int chain) const;

    //! The zero-forcing weights, as [stream][input][tone].
    tone_block inverse() const;

private:
    //! Calls visit(a, b) for the measured tones of a user that are neighbours.
    template <typename Visit>
    void each_pair(int chain, Visit visit) const;
    void measure(const tone_reader& reader, const packet_field& field, float share);
    void interpolate(const user_tones& user);

    const tone_grid* d_grid;
    iq_images d_images;
    int d_inputs;
    int d_stride = 1; //!< Between the training's tones.
    spectrum d_sent;  //!< The training's sequence.
    //! Whether a tone gave each chain's response, or only their sum on a shared pilot.
    std::vector<bool> d_measured, d_summed;
    tone_block d_response;
    tone_block
        d_pilot_response; //!< As d_response, but with any sum as the first chain's.
    double d_slope = 0;
};

//! The data symbols of a run, equalised and turned back by the pilots' phase.
struct equalized_run {
    //! \param spectra As from tone_reader::read_data().
    equalized_run(const tone_reader& reader,
                  const symbol_run& run,
                  const tone_block& spectra,
                  const iq_images& images,
                  bool track_amplitude = false);

    int n_symbols;
    plain_channel channel;
    //! [symbol of the run][stream][tone]. On a pilot, the first stream has its error.
    tone_block points;
    std::vector<gr_complex> corrections; //!< What each symbol was multiplied by.
};

} // namespace gr::wlan
