// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/phasors.h"

#include <gnuradio/wlan/span.h>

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

//! The multiples of the \p terms whose sum comes nearest to \p wanted.
inline std::vector<gr_complex> least_squares(std::vector<const gr_complex*> terms,
                                             span<const gr_complex> wanted)
{
    const std::size_t n = terms.size();
    terms.push_back(wanted.data());
    std::vector<gr_complexd> normal(n * (n + 1));
    constexpr std::size_t piece = 1024; // Longer sums would lose digits in floats.
    for (std::size_t first = 0; first < wanted.size(); first += piece) {
        const auto count = static_cast<int>(std::min(piece, wanted.size() - first));
        for (std::size_t cell = 0; cell < normal.size(); ++cell) {
            normal[cell] += inner_product(
                terms[cell % (n + 1)] + first, terms[cell / (n + 1)] + first, count);
        }
    }
    reduce_rows(normal, n);
    std::vector<gr_complex> weights(n);
    for (std::size_t row = 0; row < n; ++row) {
        weights[row] = gr_complex(normal[row * (n + 1) + n]);
    }
    return weights;
}

} // namespace gr::wlan
