// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/demapper.h"
#include "ofdm/symbol_reader.h"
#include "ofdm/tracking.h"

#include <gnuradio/wlan/coding/data_decoder.h>
#include <volk/volk_alloc.hh>

namespace gr::wlan {

//! Takes a data field from its samples to the PSDU.
class data_demodulator
{
public:
    data_demodulator(symbol_reader& reader, int max_iterations);

    /*!
     * Follows clock and carrier by the pilots, and decodes.
     * \param points Receives the equalised data tones, unless it is null.
     * \returns a result that is valid until the next call.
     */
    const decoded_data& decode(int length,
                               const phy_mode& mode,
                               const channel_estimate& channel,
                               std::vector<gr_complex>* points);

    //! As decode(), for a packet whose \p channel is exact and holds throughout.
    const decoded_data&
    decode_ideal(int length, const phy_mode& mode, const channel_estimate& channel);

    //! The time up to which decode() may read, for a packet of \p n_samples.
    int last_time(int n_samples, const phy_mode& mode, const channel_estimate&) const;

    // Of the last data field:
    double error_power() const { return d_demapper.error_power(); }
    //! The carrier's offset in radians a sample.
    double frequency() const;
    //! The variance of a tone, from the pilots and the training together.
    double noise(const channel_estimate& channel) const;
    //! The power of its weakest symbol.
    float least_power() const;

private:
    void begin(int length, const phy_mode& mode);
    int guard_end(int index) const { return d_first_guard_end + index * d_period; }
    double centre(double index) const;
    gr_complex* spectrum_of(int index) { return &d_spectra[index * d_reader.size()]; }
    void transform_all(const channel_estimate& channel, int advance);
    template <typename Turn>
    void
    demap_all(const phy_mode& mode, const Turn& turn, std::vector<gr_complex>* points);

    symbol_reader& d_reader;
    int d_n_sym = 0;
    int d_guard = 0;
    int d_period = 0;
    int d_first_guard_end = 0;
    volk::vector<gr_complex> d_spectra;
    std::vector<int> d_advances; //!< Of the windows, for each run of symbols.
    expected_pilots d_pilots;
    phase_tracker d_phase;
    demapper d_demapper;
    std::vector<std::int8_t> d_soft;
    data_decoder d_decoder;
};

} // namespace gr::wlan
