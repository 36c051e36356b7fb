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
    //! Drops everything. The next sample will have index \p position.
    void restart(std::int64_t position);

    //! Stores NaN and infinities as zeros.
    void append(span<const gr_complex> samples);
    //! Appends zeros until end() is at least \p position.
    void pad_to(std::int64_t position);

    //! Allows the samples ahead of \p position to be dropped.
    void release(std::int64_t position);

    std::int64_t end() const { return d_end; }
    const gr_complex* at(std::int64_t position) const
    {
        return &d_samples[position - d_first];
    }

private:
    gr_complex* extend(std::size_t count);

    std::vector<gr_complex> d_samples;
    std::int64_t d_first = 0;
    std::int64_t d_end = 0;
};

} // namespace gr::wlan
