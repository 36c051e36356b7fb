// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/checks.h"

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/formats/received_packet.h>

#include <algorithm>
#include <array>

namespace gr::wlan {

//! A view of the same number of samples on each of 1 to max_antennas antennas.
class sample_rows
{
public:
    sample_rows(span<const gr_complex* const> antennas, std::size_t count)
        : d_antennas(antennas.size()), d_count(count)
    {
        std::copy(antennas.begin(), antennas.end(), d_rows.begin());
    }

    //! Splits \p samples, in which one antenna follows another. Refuses unequal rows.
    static sample_rows split(span<const gr_complex> samples, std::size_t antennas)
    {
        if (samples.size() % antennas != 0) {
            refuse("there are ",
                   samples.size(),
                   " samples, but each of ",
                   antennas,
                   " antennas needs the same number");
        }
        sample_rows rows({}, samples.size() / antennas);
        for (; rows.d_antennas < antennas; ++rows.d_antennas) {
            rows.d_rows[rows.d_antennas] =
                samples.data() + rows.d_antennas * rows.d_count;
        }
        return rows;
    }

    //! Up to \p most samples of each antenna, from sample \p first on.
    sample_rows slice(std::size_t first, std::size_t most) const
    {
        sample_rows part = *this;
        part.d_count = std::min(most, d_count - first);
        for (std::size_t antenna = 0; antenna < d_antennas; ++antenna) {
            part.d_rows[antenna] += first;
        }
        return part;
    }

    //! Valid as long as this object is.
    span<const gr_complex* const> pointers() const
    {
        return { d_rows.data(), d_antennas };
    }
    std::size_t count() const { return d_count; }
    span<const gr_complex> operator[](std::size_t antenna) const
    {
        return { d_rows[antenna], d_count };
    }

private:
    std::array<const gr_complex*, max_antennas> d_rows{};
    std::size_t d_antennas;
    std::size_t d_count;
};

} // namespace gr::wlan
