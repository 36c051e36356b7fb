// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dsss/dsss_layout.h"
#include "formats/dsss/dsss_level.h"
#include "formats/sample_store.h"

namespace gr::wlan::dsss {

//! A SYNC and an SFD that were heard.
struct found_preamble {
    bool is_short = false;
    std::int64_t end = 0;   //!< Where the header starts, on the strongest path.
    std::uint64_t sent = 0; //!< The last bits, as scrambled. The latest is bit 0.
    int n_known = 0;        //!< How many of them are sure.
    antenna_levels levels;

    preamble_kind kind() const { return preamble_of(is_short); }
    //! Of the packet, if its SYNC has the full length.
    std::int64_t start() const { return end - kind().symbols() * barker_samples; }
    std::int64_t header_end() const
    {
        return start() + kind().symbols_to_psdu() * barker_samples;
    }
};

/*!
 * Finds preambles, whatever their scrambler seed.
 *
 * Barker symbols last at least 96 us, so it is enough to probe 12 us in every 72. A probe
 * correlates with the Barker word and sums the power at each of the 20 offsets. If one
 * stands out, the bits around the probe are read differentially, in search of the SFD.
 */
class preamble_search
{
    static constexpr int window_symbols = 12;
    static constexpr int window_size = window_symbols * barker_samples;
    static constexpr int window_reach = window_size + barker_samples - 1;
    //! The symbols ahead of a probe that are read.
    static constexpr int earlier_symbols = 5 * window_symbols + 1;

public:
    //! How far ahead of position() a preamble's known symbols can lie, with a margin.
    static constexpr int look_back = (earlier_symbols + 8) * barker_samples;

    //! Starts afresh. Only an SFD that ends after \p position will be found.
    void restart(std::int64_t position);

    //! The next preamble, if the samples ahead of \p end reach that far.
    std::optional<found_preamble> next(const sample_store& samples, std::int64_t end);

    /*!
     * Passes over the probes that hear nothing in \p count samples from \p first on,
     * which then need not be stored.
     */
    void skip_quiet(span<const gr_complex* const> antennas,
                    std::int64_t first,
                    std::size_t count);

    //! Where the current probe starts.
    std::int64_t position() const { return d_probe; }
    //! No preamble is still to be found whose header ends before this.
    std::int64_t settled() const { return d_probe + window_reach; }

private:
    //! The state of reading bits, after a probe that heard Barker symbols.
    struct reading {
        std::int64_t position = 0;                   //!< Of the next window.
        std::array<float, barker_samples> weights{}; //!< Of each offset's path.
        std::array<std::array<gr_complex, barker_samples>, max_antennas> last{};
        gr_complex squared_step; //!< Its mean shows the carrier offset.
        std::uint64_t sent = 0;
        std::uint32_t plain = 0; //!< Descrambled. The latest is bit 31.
        int run = 0;             //!< Of equal plain bits.
        int sync_run = 0;        //!< The last run that was long enough for SYNC,
        int since_sync = 1000;   //!< and the bits since then.
    };

    enum class hearing { nothing, barker, wild_values };

    void correlate(const gr_complex* samples, int antenna);
    //! What the windows at \p antennas hold. They are levelled only if they must be.
    hearing probe(span<const gr_complex* const> antennas);
    bool hears_barker(const sample_store& samples, std::int64_t position);
    bool
    is_mistimed(const sample_store& samples, std::int64_t position, std::int64_t symbol);
    bool start_reading(const sample_store& samples);
    std::optional<found_preamble> read_window(const sample_store& samples);
    std::optional<found_preamble> take_symbol(gr_complex step);

    std::int64_t d_first = 0;
    std::int64_t d_probe = 0;
    antenna_levels d_levels;
    std::array<float, barker_samples> d_excess{}; //!< Each offset's power over the mean.
    std::optional<reading> d_reading;
    alignas(64) std::array<gr_complex, window_reach> d_window;
    alignas(64) std::array<gr_complex, window_size> d_correlation;
};

} // namespace gr::wlan::dsss
