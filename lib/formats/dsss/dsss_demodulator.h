// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dsss/dsss_bits.h"
#include "formats/dsss/dsss_equalizer.h"
#include "formats/dsss/dsss_symbols.h"

namespace gr::wlan::dsss {

/*!
 * Reads the header and then the PSDU of one packet, 16 symbols at a time. It detects
 * coherently, and tracks the carrier and the chip clock on its own decisions.
 */
class demodulator
{
public:
    explicit demodulator(bool keep_points) : d_keep_points(keep_points) {}

    //! The samples must reach ringing_samples past the preamble's header_end().
    header_octets read_header(const sample_store& samples,
                              const found_preamble& preamble);

    //! Starts on a field of \p length octets.
    void begin(int length, int mcs);
    //! How far the samples must reach for step().
    std::int64_t needed() const;
    void step(const sample_store& samples) { step(samples, needed()); }

    bool done() const { return d_symbols_left == 0; }
    //! Where the next symbol starts.
    std::int64_t position() const;
    //! For how many samples up to there the signal has been missing.
    int faded_samples() const { return static_cast<int>(d_faded * samples_per_chip); }

    //! Gives up the field's octets, with the measurements. It must be done().
    void report(received_packet& packet);

private:
    static constexpr int block_chips = block_symbols * barker_chips;

    //! A loop of the second order. It is told an error once for each block.
    struct tracking_loop {
        double value = 0;
        double drift = 0; //!< For each chip, beyond the nominal rate.
    };

    int next_chips() const;
    void step(const sample_store& samples, std::int64_t end);
    void store(span<const symbol> symbols);
    void track(int count);

    bool d_keep_points;
    chip_equalizer d_equalizer;
    std::int64_t d_origin = 0;
    tracking_loop d_time;  //!< Of the next chip, as the equaliser counts it.
    tracking_loop d_phase; //!< The carrier's, at that chip.
    symbol_coder d_coder;
    scrambler d_scrambler;

    int d_mcs = 0;
    int d_symbols_left = 0;
    int d_faded = 0; //!< Chips.
    double d_error_energy = 0;
    double d_signal_energy = 0;
    std::vector<std::uint8_t> d_octets;
    std::vector<gr_complex> d_points;

    alignas(64) std::array<gr_complex, block_chips> d_turns; //!< Undo the carrier offset.
    alignas(64) std::array<gr_complex, block_chips> d_chips;
    alignas(64) std::array<gr_complex, block_chips> d_decided;
};

} // namespace gr::wlan::dsss
