// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/sample_store.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::wlan {

void sample_store::restart(std::int64_t position) { d_first = d_end = position; }

gr_complex* sample_store::extend(std::size_t count)
{
    const std::size_t used = d_end - d_first;
    if (d_samples.size() < used + count) {
        d_samples.resize(used + count);
    }
    d_end += static_cast<std::int64_t>(count);
    return d_samples.data() + used;
}

void sample_store::append(span<const gr_complex> samples)
{
    const auto* in = reinterpret_cast<const float*>(samples.data());
    auto* out = reinterpret_cast<float*>(extend(samples.size()));
    for (std::size_t i = 0; i < 2 * samples.size(); ++i) {
        out[i] = std::abs(in[i]) <= std::numeric_limits<float>::max() ? in[i] : 0;
    }
}

void sample_store::pad_to(std::int64_t position)
{
    const std::size_t count = std::max<std::int64_t>(0, position - d_end);
    std::fill_n(extend(count), count, gr_complex());
}

void sample_store::release(std::int64_t position)
{
    // Moving no more than is dropped keeps the cost for each sample bounded.
    position = std::min(position, d_end);
    if (position - d_first > d_end - position) {
        std::copy_n(
            d_samples.data() + (position - d_first), d_end - position, d_samples.data());
        d_first = position;
    }
}

} // namespace gr::wlan
