// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>
#include <vector>

namespace gr::wlan {

//! The part of a stream that the receiver still needs, indexed from the stream's start.
class sample_store
{
public:
    explicit sample_store(int antennas = 1) : d_antennas(antennas) {}

    int antennas() const { return static_cast<int>(d_antennas.size()); }

    //! Drops everything. The next sample will have index \p position.
    void restart(std::int64_t position);

    //! Takes \p count samples of each antenna, and stores NaN and infinities as zeros.
    void append(span<const gr_complex* const> antennas, std::size_t count);
    //! Appends zeros until end() is at least \p position.
    void pad_to(std::int64_t position);

    //! Allows the samples ahead of \p position to be dropped.
    void release(std::int64_t position);

    std::int64_t end() const { return d_end; }
    const gr_complex* at(std::int64_t position, int antenna = 0) const
    {
        return &d_antennas[antenna][position - d_first];
    }
    gr_complex* at(std::int64_t position, int antenna = 0)
    {
        return &d_antennas[antenna][position - d_first];
    }

private:
    //! \returns the index of the first new sample.
    std::size_t extend(std::size_t count);

    std::vector<std::vector<gr_complex>> d_antennas;
    std::int64_t d_first = 0;
    std::int64_t d_end = 0;
};

} // namespace gr::wlan
