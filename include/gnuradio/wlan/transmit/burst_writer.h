// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <memory>

namespace gr::wlan {

//! How a packet becomes a burst. Lengths are in output samples.
struct WLAN_API burst_shape {
    waveform_options waveform;
    //! Each antenna's RMS amplitude, above 0 and up to 1. Peaks lie up to 15 dB higher.
    float level = 0.18F;
    bool clamp = true;        //!< Limits I and Q to +-1, past which a HackRF wraps round.
    std::int64_t lead_in = 0; //!< Zeros ahead of each packet.
    std::int64_t tail = 0;    //!< The fewest zeros after each packet.
    //! The tail grows until the burst is at least this long,
    std::int64_t interval = 0;
    //! and then until its length is a multiple of this.
    std::int64_t multiple = 1;
    double sample_rate = 0; //!< In Hz, as for resampling_modulator.

    void validate() const;
};

/*!
 * Turns packets into bursts for a radio or a file: it chooses the scrambler seed,
 * modulates, sets the level, clamps, and puts zeros around the packet.
 *
 * Call begin(), and then write() in pieces of any size until left() is 0. Other threads
 * may use the level and clamped(). The seed is touched only by the members that name it,
 * and by begin() with a PSDU.
 */
class WLAN_API burst_writer
{
public:
    //! With \p advance_seed, each packet takes the next seed.
    //! \param degree That of the scrambler whose seeds they are.
    explicit burst_writer(const burst_shape& shape = {},
                          int seed = default_seed,
                          bool advance_seed = false,
                          int degree = legacy_scrambler_degree);
    ~burst_writer();

    float level() const;
    //! Takes effect from the next burst.
    void set_level(float level);
    //! The I and Q values that were limited.
    std::uint64_t clamped() const;

    //! Takes effect from the next burst.
    void set_sample_rate(double sample_rate);

    //! The seed of the next packet.
    int seed() const;
    void set_seed(int seed);
    //! Changes the range of the seeds, and brings seed() into it.
    void set_scrambler_degree(int degree);
    //! Returns seed(), and moves on to that of the packet after.
    int take_seed();

    //! Starts the burst of a PSDU, which includes its FCS, with take_seed().
    void begin(span<const std::uint8_t> psdu, const phy_mode& mode);
    //! Starts the burst of a coded data field, as ppdu_modulator takes it.
    void begin(bit_view coded, std::int64_t length, const phy_mode& mode);
    //! Starts the burst of a packet for several users, which have their own seeds.
    void begin(const ofdma_packet& packet);

    std::int64_t size() const;        //!< The samples of this burst, zeros included.
    std::int64_t packet_size() const; //!< Those of its packet alone.
    std::int64_t left() const;        //!< Those still to be written.

    /*!
     * Writes the burst's next samples, at most \p room to each of the \p antennas. Those
     * that the mode does not need get zeros.
     * \returns how many it wrote to each.
     */
    std::int64_t write(span<std::complex<float>* const> antennas, std::int64_t room);
    //! Passes over up to \p count samples.
    void skip(std::int64_t count);

private:
    struct state;

    span<std::complex<float>> make_room(std::int64_t packet_size, int chains);
    void start_burst();

    std::unique_ptr<state> d_state;
};

} // namespace gr::wlan
