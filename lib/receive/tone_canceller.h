// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/sample_store.h"
#include "ofdm/tone_row.h"

#include <optional>

namespace gr::wlan {

/*!
 * Subtracts a steady interfering tone from a stream.
 *
 * It costs nothing until the receiver suspects a tone and a DFT confirms it. From then on
 * the stream is cleaned in blocks of 205 us, each with its own fit of frequency and
 * amplitude, until the tone is gone. Each antenna has its own tone.
 */
class tone_canceller
{
public:
    explicit tone_canceller(int bandwidth) : d_block(4096 * bandwidth / 20) {}

    //! Forgets any tone.
    void restart(std::int64_t position);

    /*!
     * Looks for a tone between two positions, unless it has looked too often lately. If
     * there is one, the samples from \p first on are held until clean() has dealt with
     * them.
     */
    bool suspect(const sample_store& samples, std::int64_t first, std::int64_t end);

    //! Cleans the whole blocks that have arrived, and the rest too if the stream has \p
    //! ended.
    void clean(sample_store& samples, bool ended);

    //! How far the samples may be read.
    std::int64_t usable_end(const sample_store& samples) const
    {
        return d_tones.empty() ? samples.end() : d_cleaned;
    }

private:
    struct tone {
        double frequency;     //!< Radians a sample.
        gr_complex amplitude; //!< At the block's first sample.
        double lead = 0;      //!< The log odds that it is still on at the block's end.
    };

    std::optional<tone> search(span<const gr_complex> block);
    std::optional<tone> follow(span<const gr_complex> block, const tone& last) const;
    std::optional<tone> fit(span<const gr_complex> block, double frequency) const;

    int d_block;
    std::vector<std::optional<tone>> d_tones; //!< By antenna; empty while there is none.
    std::int64_t d_cleaned = 0;
    std::int64_t d_next_look = 0;
    tone_row d_scratch;
};

} // namespace gr::wlan
