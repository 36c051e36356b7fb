// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/symbol_reader.h"
#include "receive/tracking.h"

namespace gr::wlan {

//! A data symbol's spectra as [antenna][tone], and the factor that takes out their phase.
struct tracked_symbol {
    const gr_complex* tones;
    gr_complex turn;
    int time; //!< At which its guard ends.
};

//! The data field, with the sender's clock and carrier taken out.
struct tracked_field {
    span<const tracked_symbol> symbols; //!< Fewer than planned if the signal ended early.
    noise_estimate noise; //!< That of the channel estimate, and what the pilots add.
    double frequency = 0; //!< The carrier's offset in radians a sample.
    //! Whether the pilots drift away from the estimate. The noise then leaves that out.
    bool moving = false;
    double clock_rate = 0; //!< The samples by which the signal falls behind in each.
    //! The channel from each midamble, with the first symbol that it serves.
    std::vector<std::pair<int, channel_estimate>> midambles = {};
};

//! Turns the data field into spectra. A result is valid until the next call.
class symbol_tracker
{
public:
    //! The time up to which track() may read.
    static int last_time(const packet_signal& signal,
                         const packet_plan& plan,
                         const channel_estimate& channel);

    /*!
     * Follows clock and carrier by the pilots, and estimates the channel at each
     * midamble. \param patient Read on after the signal is lost, in case it comes back.
     */
    tracked_field track(const packet_signal& signal,
                        const packet_plan& plan,
                        const channel_estimate& channel,
                        bool patient = false);

    //! For a packet whose \p channel is exact and holds throughout.
    tracked_field read_steady(const packet_signal& signal,
                              const packet_plan& plan,
                              const channel_estimate& channel);

private:
    //! Successive symbols whose windows start alike.
    struct run {
        int first;
        int count;
        int advance;
    };

    //! The data symbols up to the next midamble.
    tracked_field track_stretch(const packet_signal& signal,
                                const packet_plan& plan,
                                const packet_field& data,
                                const channel_estimate& channel,
                                bool patient);
    void begin_stretch(const packet_signal& signal,
                       const packet_plan& plan,
                       const packet_field& data,
                       const channel_estimate& channel);
    //! These count from the stretch's first symbol, as do the runs.
    tracked_symbol& symbol(int index) { return d_symbols[d_first + index]; }
    int count() const { return static_cast<int>(d_symbols.size()) - d_first; }
    gr_complex* spectra_of(int index)
    {
        return &d_spectra[std::size_t(d_first + index) * d_stride];
    }
    double follow_clock(const packet_signal& signal,
                        const packet_field& data,
                        const channel_estimate& channel,
                        bool patient);
    noise_estimate follow_phase(noise_estimate noise);

    int d_first = 0;
    int d_stride = 0;
    volk::vector<gr_complex> d_spectra;
    std::vector<tracked_symbol> d_symbols;
    std::vector<run> d_runs;
    expected_pilots d_pilots;
    phase_tracker d_phase;
};

} // namespace gr::wlan
