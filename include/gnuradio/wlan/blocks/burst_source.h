// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>
#include <gnuradio/wlan/transmit/burst_writer.h>

namespace gr::wlan {

//! What leaves a block between bursts.
enum class stream_mode {
    burst,      //!< Nothing. For a USRP, and for files.
    continuous, //!< Zeros, whenever no frame is waiting. For a HackRF.
    padded      //!< Nothing, but each burst fills whole buffers of the HackRF driver.
};

//! Reads "burst", "continuous" or "padded".
WLAN_API stream_mode parse_stream_mode(const std::string& text);

//! How packets become bursts for a radio. Lengths are in output samples.
struct WLAN_API burst_options {
    static constexpr int max_padding = 1 << 28;
    static constexpr int max_queue_size = 1 << 20;

    waveform_options waveform;
    //! Each antenna's RMS amplitude, above 0 and up to 1. Peaks lie up to 15 dB higher.
    float level = 0.18F;
    bool clamp = true; //!< Limits I and Q to +-1, past which a HackRF wraps round.
    int lead_in = 0;   //!< Zeros ahead of each packet.
    int tail = 0;      //!< Zeros after each packet.
    //! If not 0, the tail grows until exactly this many zeros lie between two packets.
    int gap = 0;
    stream_mode stream = stream_mode::burst;
    int queue_size = 32768; //!< The frames that may wait. More go to the `error` port.
    //! In Hz, from 1 to 64 times the bandwidth, in place of `oversample`; or 0.
    double sample_rate = 0;

    void validate() const;
};

/*!
 * The base of the blocks that turn PDUs into samples, with one output for each antenna.
 *
 * Bursts may be of any length. On every output, the first sample has the tags
 * `packet_len` and `tx_sob`, and a tag for each metadata key, `tx_time` among them. The
 * last has `tx_eob`. Outputs that a frame's mode does not need carry zeros.
 */
class WLAN_API burst_source : public pdu_block
{
public:
    ~burst_source() override;

    float level();
    //! Takes effect from the next burst.
    void set_level(float level);

    double sample_rate() const;
    //! Applies to the frames that arrive from now on.
    virtual void set_sample_rate(double sample_rate);

    std::uint64_t clamped() const;   //!< The I and Q values that were limited.
    std::uint64_t overflows() const; //!< The frames refused because the queue was full.
    std::uint64_t queued() const;    //!< The frames that wait.

    bool check_topology(int ninputs, int noutputs) override;
    /*!
     * A burst that the end of the last run cut short is sent again, whole. After lock()
     * and unlock() the samples go on with none missing.
     */
    bool start() override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    burst_source(const std::string& name,
                 int min_antennas,
                 const burst_options& options,
                 int seed = default_seed,
                 bool advance_seed = false,
                 int scrambler_degree = legacy_scrambler_degree);

    //! It keeps the seed, for which d_settings must be locked.
    burst_writer& writer();

    //! Queues a frame, or throws if it could not be sent.
    void enqueue(const pdu& frame, const phy_mode& mode, std::int64_t length, int seed);
    //! Queues a packet for several users. The metadata of \p frame becomes its tags.
    void enqueue(const pdu& frame, std::shared_ptr<const ofdma_packet> packet);

    //! Refuses metadata that enqueue() would, for a frame that is to be held back.
    static void check_tags(const pdu& frame);

    //! The coded bits of a queued frame, whose turn has come. By default it holds them.
    virtual bit_view coded_bits(const pdu& frame, const phy_mode& mode, int seed);

    //! Whether no burst is under way and no frame waits.
    bool idle() const;
    //! Whether no more frames will come.
    virtual bool input_ended() { return finished(); }

    //! Called once the input has ended, to queue what is still held back.
    virtual void release_held() {}

    //! Refuses a mode with more space-time streams than there are connected outputs.
    void check_antennas(const phy_mode& mode) const;

private:
    struct state;
    struct waiting_frame;

    void enqueue(waiting_frame waiting);
    void begin_burst(std::uint64_t offset);
    int write_burst(const gr_vector_void_star& outputs, int first, int room);
    int write_idle(const gr_vector_void_star& outputs, int room);

    std::unique_ptr<state> d_state;
};

} // namespace gr::wlan
