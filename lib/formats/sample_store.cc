// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/sample_store.h"

#include "kernels/estimate.h"

#include <algorithm>

namespace gr::wlan {

void sample_store::restart(std::int64_t position) { d_first = d_end = position; }

std::size_t sample_store::extend(std::size_t count)
{
    const std::size_t used = d_end - d_first;
    for (std::vector<gr_complex>& samples : d_antennas) {
        samples.resize(std::max(samples.size(), used + count));
    }
    d_end += static_cast<std::int64_t>(count);
    return used;
}

void sample_store::append(span<const gr_complex* const> antennas, std::size_t count)
{
    const std::size_t first = extend(count);
    for (std::size_t antenna = 0; antenna < d_antennas.size(); ++antenna) {
        const auto* in = reinterpret_cast<const float*>(antennas[antenna]);
        auto* out = reinterpret_cast<float*>(d_antennas[antenna].data() + first);
        kernels::copy_finite(in, out, 2 * count);
    }
}

void sample_store::pad_to(std::int64_t position)
{
    const std::size_t count = std::max<std::int64_t>(0, position - d_end);
    const std::size_t first = extend(count);
    for (std::vector<gr_complex>& samples : d_antennas) {
        std::fill_n(samples.data() + first, count, gr_complex());
    }
}

void sample_store::release(std::int64_t position)
{
    // Moving no more than is dropped keeps the cost for each sample bounded.
    position = std::min(position, d_end);
    if (position - d_first > d_end - position) {
        for (std::vector<gr_complex>& samples : d_antennas) {
            std::copy_n(
                samples.data() + (position - d_first), d_end - position, samples.data());
        }
        d_first = position;
    }
}

} // namespace gr::wlan
