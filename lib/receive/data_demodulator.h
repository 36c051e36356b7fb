// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/channel_refiner.h"
#include "receive/symbol_reader.h"
#include "receive/tracking.h"

#include <volk/volk_alloc.hh>

#include <optional>

namespace gr::wlan {

//! Takes a data field from its samples to the PSDU.
class data_demodulator
{
public:
    data_demodulator(symbol_reader& reader, int max_iterations, bool keep_points = false);

    //! Follows clock and carrier by the pilots, and decodes.
    void decode(int length, const phy_mode& mode, const channel_estimate& channel);

    //! Decodes once more, with the channel that the result shows, if it shows enough.
    bool decode_again();

    //! As decode(), for a packet whose \p channel is exact and holds throughout.
    void decode_ideal(int length, const phy_mode& mode, const channel_estimate& channel);

    //! The time up to which decode() may read, for a packet of \p n_samples.
    int last_time(int n_samples, const phy_mode& mode, const channel_estimate&) const;

    // Of the last data field:
    const decoded_data& data() const { return *d_data; }
    //! The equalised data tones, if they are kept.
    const std::vector<gr_complex>& points() const { return d_points; }
    const channel_estimate& channel() const { return d_channel; }
    double error_power() const { return d_demapper.error_power(); }
    //! The carrier's offset in radians a sample.
    double frequency() const;
    //! The time of the first symbol that has less than \p power.
    std::optional<int> first_below(double power) const;

private:
    void begin(int length, const phy_mode& mode, const channel_estimate& channel);
    int guard_end(int index) const { return d_first_guard_end + index * d_period; }
    double centre(double index) const;
    gr_complex* spectrum_of(int index) { return &d_spectra[index * d_reader.size()]; }
    void transform_all();
    void follow_pilots();
    void demap_and_decode();

    symbol_reader& d_reader;
    bool d_keep_points;
    int d_length = 0;
    phy_mode d_mode;
    channel_estimate d_channel;
    int d_n_sym = 0;
    int d_guard = 0;
    int d_period = 0;
    int d_first_guard_end = 0;
    volk::vector<gr_complex> d_spectra;
    std::vector<int> d_advances; //!< Of the windows, for each run of symbols.
    expected_pilots d_pilots;
    phase_tracker d_phase;
    std::vector<demapper::symbol> d_symbols;
    demapper d_demapper;
    std::vector<gr_complex> d_points;
    std::vector<std::int8_t> d_soft;
    data_decoder d_decoder;
    const decoded_data* d_data = nullptr;
    channel_refiner d_refiner;
};

} // namespace gr::wlan
