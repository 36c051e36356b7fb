// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analysis/nearest_point.h"
#include "analysis/packet_cut.h"

namespace gr::wlan {

//! Rows of tones in layers, such as [symbol][input][tone].
class tone_block
{
public:
    tone_block(int layers, int rows, int size)
        : d_rows(rows), d_size(size), d_values(std::size_t(layers) * rows * size)
    {
    }

    int rows() const { return d_rows; }
    gr_complex* operator()(int layer, int row)
    {
        return &d_values[(std::size_t(layer) * d_rows + row) * d_size];
    }
    const gr_complex* operator()(int layer, int row) const
    {
        return &d_values[(std::size_t(layer) * d_rows + row) * d_size];
    }

private:
    int d_rows;
    int d_size;
    std::vector<gr_complex> d_values;
};

//! One user's tones, as indices into the packet's spectrum, with every duplicate.
struct user_tones {
    const symbol_layout* layout;
    std::vector<int> data, pilots, used;
    int n_sts;

    gr_complex nearest(gr_complex value) const
    {
        return nearest_point(value, layout->order->n_bpsc);
    }
};

//! Data symbols, and the training symbols that give their channel.
struct symbol_run {
    span<const packet_field> training;
    const packet_field* data;

    int first() const { return data->first_symbol; }
    int end() const { return first() + data->n_symbols; }
};

//! A plan as the analyser walks it, with every field on the tones of the data field.
struct tone_grid {
    explicit tone_grid(const packet_plan& of_plan);

    int mirror(int index) const { return (size - index) % size; }
    int tone(int index) const { return index - size / 2; }

    //! IQ imbalance adds image * mirror_factor * conj(mirror tone) to a tone.
    gr_complex mirror_factor(int chain, int index) const
    {
        return std::conj(turns(0, chain)[mirror(index)] * turns(0, chain)[index]);
    }

    //! Adds that to the data tones, and then multiplies them by \p gain.
    void add_image(int chain, gr_complex image, float gain, gr_complex* points) const;

    //! The pilots of one symbol on one chain, and zeros between them.
    void set_pilots(int symbol, int chain, gr_complex* tones) const;

    const packet_plan* plan;
    int size;
    int n_chains;
    tone_block turns; //!< Each chain's cyclic shift and rotation, in one layer.
    std::vector<user_tones> users;
    std::vector<symbol_run> runs;
    std::vector<int> origins_ns; //!< When the guard of each data symbol ends.
};

//! The transmitter's time and frequency as the recording has them.
struct packet_clock {
    double start = 0;     //!< The sample at which the packet begins.
    double frequency = 0; //!< Of the carrier, in radians a sample.
    double error = 0;     //!< Of the sample clock: positive if it is fast.
};

//! Turns a cut into spectra, free of the carrier's offset and the clock's error.
struct tone_reader {
    const packet_cut* cut;
    const tone_grid* grid;
    int oversample;
    packet_clock clock;

    double samples_in(double ns) const
    {
        return ns * grid->plan->bandwidth * oversample / 1000;
    }

    /*!
     * Sets a layer of \p spectra to the amplitudes of the tones in one DFT period. One
     * that is shorter than the data's gives only every second or fourth tone.
     * \param origin_ns When the guard ends. The window starts half a guard earlier.
     */
    void read(
        int origin_ns, int guard_ns, int period_ns, tone_block& spectra, int layer) const;

    //! As [data symbol][input][tone].
    tone_block read_data() const;
};

} // namespace gr::wlan
