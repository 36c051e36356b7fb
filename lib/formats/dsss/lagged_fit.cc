// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/lagged_fit.h"

#include "kernels/filters.h"
#include "ofdm/phasors.h"

#include <algorithm>

namespace gr::wlan::dsss {

void lagged_fit::prepare(span<const gr_complex* const> series,
                         int n_lags,
                         int count,
                         double ridge)
{
    d_series.assign(series.begin(), series.end());
    d_n_lags = n_lags;
    d_count = count;
    d_size = static_cast<int>(series.size()) * n_lags;
    d_matrix.resize(d_size * d_size);
    d_solution.resize(d_size);
    correlate();
    factorise(ridge);
}

void lagged_fit::correlate()
{
    for (int row = 0; row < d_size; ++row) {
        const gr_complex* a = d_series[row / d_n_lags] + row % d_n_lags;
        for (int column = 0; column <= row; ++column) {
            const gr_complex* b = d_series[column / d_n_lags] + column % d_n_lags;
            // One lag more on both sides changes only the two ends of the sum.
            at(row, column) =
                row % d_n_lags == 0 || column % d_n_lags == 0
                    ? gr_complexd(kernels::correlate(b, a, d_count))
                    : at(row - 1, column - 1) +
                          gr_complexd(times_conj(b[d_count - 1], a[d_count - 1]) -
                                      times_conj(b[-1], a[-1]));
        }
    }
}

void lagged_fit::factorise(double ridge)
{
    double floor = 1e-20;
    for (int row = 0; row < d_size; ++row) {
        floor += ridge * at(row, row).real() / d_size;
    }
    for (int row = 0; row < d_size; ++row) {
        for (int column = 0; column <= row; ++column) {
            gr_complexd rest = at(row, column);
            for (int k = 0; k < column; ++k) {
                rest -= times_conj(at(row, k), at(column, k));
            }
            at(row, column) = column < row
                                  ? rest / at(column, column).real()
                                  : std::sqrt(std::max(rest.real(), 0.0) + floor);
        }
    }
}

double lagged_fit::solve(const gr_complex* target, gr_complex* taps)
{
    double error = kernels::correlate(target, target, d_count).real();
    for (int row = 0; row < d_size; ++row) {
        gr_complexd rest = kernels::correlate(
            target, d_series[row / d_n_lags] + row % d_n_lags, d_count);
        for (int k = 0; k < row; ++k) {
            rest -= times(at(row, k), d_solution[k]);
        }
        d_solution[row] = rest / at(row, row).real();
        error -= std::norm(d_solution[row]);
    }
    for (int row = d_size - 1; row >= 0; --row) {
        for (int k = row + 1; k < d_size; ++k) {
            d_solution[row] -= times_conj(d_solution[k], at(k, row));
        }
        d_solution[row] /= at(row, row).real();
        taps[row] = gr_complex(d_solution[row]);
    }
    return std::max(error, 0.0) / d_count;
}

} // namespace gr::wlan::dsss
