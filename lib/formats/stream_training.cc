// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/stream_training.h"

#include "base/checks.h"

#include <cmath>

namespace gr::wlan {

std::vector<gr_complex> ltf_factors(int n_sts, int index)
{
    std::vector<gr_complex> factors(n_sts);
    for (int stream = 0; stream < n_sts; ++stream) {
        if (ltf_count(n_sts) == 6) {
            const double sign = index % 4 == 1 ? -1 : 1;
            factors[stream] = sign * std::polar(1.0, -M_PI / 3 * (stream * index % 6));
        } else {
            // The matrix of eight is that of four in each quarter, negated in the last.
            const bool negative = index % 4 == (stream + 1) % 4;
            factors[stream] = negative != (stream >= 4 && index >= 4) ? -1 : 1;
        }
    }
    return factors;
}

span<const int> stream_shifts(int n_sts)
{
    static constexpr int shifts[] = { 0, -400, -200, -600, -350, -650, -100, -750 };
    check_range("the number of space-time streams", n_sts, 1, max_streams);
    return span<const int>(shifts).first(n_sts);
}

} // namespace gr::wlan
