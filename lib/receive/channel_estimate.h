// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/delay_profile.h"

#include <algorithm>

namespace gr::wlan {

//! A frequency response as [antenna][space-time stream][tone].
class channel_response
{
public:
    channel_response() = default;
    //! All zeros.
    channel_response(int antennas, int streams, int size)
        : d_antennas(antennas),
          d_streams(streams),
          d_size(size),
          d_values(antennas * streams * size)
    {
    }

    int antennas() const { return d_antennas; }
    int streams() const { return d_streams; }
    int size() const { return d_size; }

    span<gr_complex> row(int antenna, int stream)
    {
        return { &d_values[(antenna * d_streams + stream) * d_size],
                 std::size_t(d_size) };
    }
    span<const gr_complex> row(int antenna, int stream) const
    {
        return const_cast<channel_response*>(this)->row(antenna, stream);
    }
    tone_row& all() { return d_values; }
    float energy() const { return energy_of(d_values.data(), d_values.size()); }

private:
    int d_antennas = 0;
    int d_streams = 0;
    int d_size = 0;
    tone_row d_values;
};

//! The part of the receiver's spectrum that a packet fills, in tones.
struct tone_band {
    int first = 0;
    int size = 0;

    template <typename Value>
    span<Value> of(span<Value> row) const
    {
        return row.subspan(first, size);
    }
};

/*!
 * One view of a tone plan: on one antenna, and in one 20 MHz if the packet is duplicated.
 * The equaliser and the trackers combine all branches.
 */
struct branch {
    int antenna;
    int first; //!< Where the plan begins in a spectrum.
    int place; //!< And where in the spectra of all antennas.
};

//! The branches of a plan of \p plan_size tones that is repeated over \p band.
inline std::vector<branch>
branches_in(tone_band band, int plan_size, int antennas, int dft_size)
{
    std::vector<branch> branches;
    for (int antenna = 0; antenna < antennas; ++antenna) {
        for (int first = band.first; first < band.first + band.size; first += plan_size) {
            branches.push_back({ antenna, first, antenna * dft_size + first });
        }
    }
    return branches;
}

//! The variance of the noise on a tone.
struct noise_estimate {
    float variance = 0;
    int count = 0; //!< How many measurements went into it.

    //! Adds \p more measurements, whose squares sum to \p energy.
    void add(double energy, int more)
    {
        // 70 dB below the preamble. It keeps a noiseless signal from dividing by zero.
        constexpr double least = 1e-7 / 64;
        const double total = static_cast<double>(variance) * count + energy;
        count += more;
        variance = static_cast<float>(std::max(least, total / count));
    }
};

//! What the equaliser and the trackers need to know of a packet's channel.
struct channel_estimate {
    /*!
     * The spectra that arrive when a space-time stream sends 1 on every tone of a field,
     * with the field's scale, cyclic shift and rotation. Unused tones are 0.
     */
    channel_response response;
    tone_band band;
    std::vector<branch> branches;
    delay_profile profile;
    noise_estimate noise;
    double mean_time = 0; //!< Of the training symbols, which the tones' delay refers to.

    //! As measured: not smoothed, and without cyclic shift and rotation.
    channel_response raw = {};
    //! Whether the pilot tones hold only the sum of the streams, as that of stream 0.
    bool summed_pilots = false;

    //! From a branch's first tone on.
    const gr_complex* at(const branch& b, int stream) const
    {
        return &response.row(b.antenna, stream)[b.first];
    }
    gr_complex* at(const branch& b, int stream)
    {
        return &response.row(b.antenna, stream)[b.first];
    }
};

} // namespace gr::wlan
