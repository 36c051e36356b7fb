// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/checked_psdu.h"
#include "formats/dmg/dmg_decoder.h"
#include "formats/dmg/dmg_despreader.h"
#include "formats/dmg/dmg_equalizer.h"
#include "formats/dmg/dmg_header.h"

namespace gr::wlan::dmg {

//! What one step of a packet_reader gave.
struct read_step {
    std::optional<checked_psdu> psdu = {}; //!< A PPDU has ended.
    std::optional<loss> refusal = {};      //!< The rest of the packet is lost.
    bool done = false;
};

//! Reads one packet a step at a time, so that its caller can wait for samples.
class packet_reader
{
public:
    //! All but \p lock must outlive it.
    packet_reader(const sample_store& samples,
                  const preamble_lock& lock,
                  int oversample,
                  const receiver_options& options,
                  part_decoder& decoder,
                  block_demapper& demapper);
    packet_reader(const packet_reader&) = delete;
    packet_reader& operator=(const packet_reader&) = delete;

    //! The sample up to which the next step reads.
    std::int64_t needed() const;
    read_step step();

    const preamble_lock& lock() const { return d_signal.lock(); }
    //! Whether a header has passed its check.
    bool has_header() const { return d_has_header; }
    //! Whether the code was satisfied in the last data field, whatever its FCS.
    bool codewords_ok() const { return d_codewords_ok; }
    //! The packet's first sample.
    std::int64_t start() const { return d_signal.sample_of(0) + d_channel.arrival(); }
    //! The sample up to which it has been read,
    std::int64_t position() const { return sample_of(d_chip); }
    //! and up to which it lasts by its headers, with any training.
    std::int64_t claimed_end() const
    {
        return sample_of(std::max(d_chip, d_claimed_end));
    }

private:
    enum class stage { header, header_a, data };

    std::int64_t sample_of(std::int64_t chip) const;
    guard_type next_guard() const;
    read_step read_control();
    read_step read_header_block();
    std::optional<loss> take_sc_header();
    std::optional<loss> take_header_a();
    std::optional<loss> begin_data(const header_reading& reading);
    read_step read_data_block();
    bool has_faded(float level, float weight);
    checked_psdu finish_ppdu(decoded_data data, double error_power);

    const receiver_options& d_options;
    part_decoder& d_decoder;
    block_demapper& d_demapper;
    locked_signal d_signal;
    channel_estimate d_channel;
    std::optional<block_equalizer> d_equalizer; //!< One of these two.
    std::optional<despreader> d_despreader;

    stage d_stage = stage::header;
    std::int64_t d_chip;            //!< The next symbol.
    std::int64_t d_claimed_end = 0; //!< A chip.
    std::vector<float> d_header;    //!< Soft values.
    guard_type d_edmg_guard = guard_type::normal;
    header_reading d_reading; //!< Of the PPDU under way.
    std::optional<ppdu_place> d_place;
    int d_n_bpsc = 1;
    int d_ppdu_index = 0;
    chips d_points;
    float d_level = 1;
    bool d_has_header = false;
    bool d_codewords_ok = false;
};

//! As single_carrier_format::receive_ideal().
std::vector<std::uint8_t> read_with_channel(span<const gr_complex> samples,
                                            const ppdu& part,
                                            span<const gr_complex> taps,
                                            int max_iterations);

} // namespace gr::wlan::dmg
