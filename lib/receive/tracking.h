// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_plan.h"
#include "receive/channel_estimate.h"

/*! \file
 * Following the sender's sample clock and carrier through the data field, by its pilots.
 */

namespace gr::wlan {

//! The pilots as they should arrive in each data symbol, in all branches.
class expected_pilots
{
public:
    //! Both must outlive the calls of extend(). Symbols then count from \p first_symbol.
    void prepare(const packet_plan& plan,
                 const channel_estimate& channel,
                 int first_symbol = 0);
    //! Works out the values of the first \p n_sym symbols.
    void extend(int n_sym);

    //! Their places in the spectra of all antennas.
    const std::vector<int>& tones() const { return d_tones; }
    const gr_complex* values(int symbol) const
    {
        return &d_values[symbol * d_tones.size()];
    }
    //! More energy than this on a symbol's pilots comes from some other sender.
    float most_energy() const { return d_most_energy; }

private:
    const packet_plan* d_plan = nullptr;
    const channel_estimate* d_channel = nullptr;
    int d_first_symbol = 0;
    std::vector<int> d_tones;
    std::vector<gr_complex> d_values;
    float d_most_energy = 0;
};

/*!
 * Tells where a packet's signal ends early. Its pilots then no longer resemble those of
 * the symbol before, which holds however the channel moves.
 */
class presence_test
{
public:
    presence_test(const expected_pilots& pilots, const channel_estimate& channel);

    //! Takes the next \p count spectra, whose windows start alike.
    void add(const gr_complex* spectra, int first, int count);

    //! Whether the signal has been missing for a good while.
    bool lost() const { return d_misses >= (d_is_clear ? 1 : 2); }
    //! How many symbols it may have lasted.
    int last_seen() const { return d_last_seen; }

private:
    struct evidence {
        gr_complex match;
        float expected = 0; //!< What the match should be.
        float spread = 0;   //!< Its variance if there is noise alone.
        int count = 0;
    };

    evidence gather(const gr_complex* spectra, int first, int count) const;

    const expected_pilots& d_pilots;
    int d_stride;
    float d_noise;
    evidence d_sum;
    int d_misses = 0;
    bool d_is_clear = false; //!< Whether the pilots are so strong that one miss is proof.
    int d_last_seen = 0;
};

/*!
 * Fits a straight line to the delay that the pilots show, while the symbols are read, so
 * that the windows can follow it. It does not assume that the carrier shares the clock.
 */
class clock_tracker
{
public:
    //! The greatest offset that is followed.
    static constexpr double max_rate = 100e-6;

    clock_tracker(const expected_pilots& pilots, const channel_estimate& channel);

    double rate() const { return d_rate; }
    //! By how many samples the signal has fallen behind at \p time.
    double delay(double time) const { return d_rate * (time - d_reference); }

    /*!
     * Learns from \p count successive spectra, of symbol \p first and those after it.
     * \param ramp What corrects them for delay(time), \p time being their centre.
     */
    void add(const gr_complex* spectra,
             int first,
             int count,
             const tone_row& ramp,
             double time);

private:
    const expected_pilots& d_pilots;
    int d_size;
    int d_antennas;
    double d_noise;
    double d_reference;
    double d_rate = 0;
    // The sums of a weighted fit, of 1, t, t^2, the delay and t times the delay.
    double d_weight = 0, d_t = 0, d_tt = 0, d_d = 0, d_td = 0;
};

/*!
 * Finds each symbol's common phase from its pilots and those before and after it. The
 * averaging is as long as noise asks for and the oscillators' phase noise allows.
 */
class phase_tracker
{
public:
    //! \p spectra holds \p n_sym of \p size tones each, corrected for delay.
    void track(const gr_complex* spectra,
               int n_sym,
               int size,
               const expected_pilots& pilots,
               float noise);

    //! What takes the phase out of a symbol.
    gr_complex correction(int symbol) const { return d_corrections[symbol]; }
    //! The phase that each symbol adds, on average.
    double slope() const { return d_slope; }
    //! The squared errors that the correction leaves on the pilots, and their number.
    double error_energy() const { return d_error_energy; }
    int error_count() const { return d_error_count; }
    //! The mean squared error of a pilot in the symbols from \p first to \p end.
    double mean_error(int first, int end) const;

private:
    double fit_slope() const;
    gr_complexd window_sum(int index, int reach) const;
    int choose_reach(double variance) const;

    //! The last training symbol and then each data symbol: pilots times expected ones.
    std::vector<gr_complexd> d_sums;
    std::vector<gr_complexd> d_running; //!< The sums of those, without the slope.
    std::vector<gr_complex> d_corrections;
    std::vector<double> d_errors; //!< For a pilot of each symbol; 0 if it was left out.
    double d_slope = 0;
    double d_error_energy = 0;
    int d_error_count = 0;
};

} // namespace gr::wlan
