// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/synchronizer.h"

namespace gr::wlan {

//! A preamble, or else a place that repeats as a steady carrier does.
struct search_result {
    std::int64_t detected;
    std::optional<packet_lock> lock;
};

//! Finds one preamble after another in a stream: the detector, and then the synchroniser.
class packet_search
{
public:
    packet_search(int bandwidth, int antennas)
        : d_detector(bandwidth, antennas), d_synchronizer(bandwidth)
    {
    }

    //! How far from position() a packet's first sample may lie.
    int reach() const { return d_synchronizer.reach(); }

    void restart(std::int64_t position)
    {
        d_detector.restart(position);
        d_found.reset();
    }
    //! The state right after a result, and the way back to it.
    const detector& mark() const { return d_detector; }
    void return_to(const detector& mark)
    {
        d_detector = mark;
        d_found.reset();
    }
    void skip_to(std::int64_t position) { d_detector.skip_to(position); }

    //! How far the search has come.
    std::int64_t position() const
    {
        return d_found ? d_found->start : d_detector.position();
    }

    //! The next result, if the samples ahead of \p end reach that far.
    std::optional<search_result> next(const sample_store& samples, std::int64_t end)
    {
        while (d_found || (d_found = d_detector.find(samples, end))) {
            if (end < d_found->start + d_synchronizer.look_ahead()) {
                break;
            }
            const detection found = *d_found;
            d_found.reset();
            if (found.steady) {
                return search_result{ found.start, {} };
            }
            if (auto lock = d_synchronizer.lock(samples, found)) {
                return search_result{ found.start, lock };
            }
        }
        return std::nullopt;
    }

private:
    detector d_detector;
    synchronizer d_synchronizer;
    std::optional<detection> d_found; //!< It waits for its L-LTF.
};

} // namespace gr::wlan
