// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "transmit/symbol_writer.h"

#include <gnuradio/wlan/coding/bits.h>

namespace gr::wlan {

//! Walks a packet's plan, and writes its samples.
class plan_modulator
{
public:
    explicit plan_modulator(const waveform_options& options)
        : d_options(options), d_writer(options)
    {
    }

    //! The samples of each chain.
    static std::size_t size(const packet_plan& plan, const waveform_options& options);

    /*!
     * \param coded The data field of each user.
     * \param samples Room for one chain after another.
     */
    void modulate(const packet_plan& plan,
                  span<const bit_view> coded,
                  span<gr_complex> samples);

private:
    void write_data(const packet_plan& plan,
                    const packet_field& field,
                    span<const bit_view> coded,
                    int chain);

    waveform_options d_options;
    symbol_writer d_writer;
    tone_row d_tones;
};

} // namespace gr::wlan
