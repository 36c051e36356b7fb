// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/phasors.h"

#include <algorithm>
#include <vector>

namespace gr::wlan {

//! Turns the \p n rows [A B] into [I inverse(A) B], where A is Hermitian and positive.
inline void reduce_rows(std::vector<gr_complexd>& matrix, std::size_t n)
{
    const std::size_t width = matrix.size() / n;
    for (std::size_t pivot = 0; pivot < n; ++pivot) {
        gr_complexd* const own = &matrix[pivot * width];
        const double scale = 1 / std::max(own[pivot].real(), 1e-12);
        std::for_each(own, own + width, [&](gr_complexd& value) { value *= scale; });
        for (std::size_t row = 0; row < n; ++row) {
            const gr_complexd factor = matrix[row * width + pivot];
            for (std::size_t column = 0; column < width && row != pivot; ++column) {
                matrix[row * width + column] -= times(factor, own[column]);
            }
        }
    }
}

} // namespace gr::wlan
