// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/span.h>

#include <vector>

namespace gr::wlan::dsss {

/*!
 * Finds the filter, over several series, whose output is nearest a target by least
 * squares. Output i is the sum of taps[series][lag] series[i + lag].
 */
class lagged_fit
{
public:
    /*!
     * \param series Each has count + n_lags - 1 values, and must outlast the solving.
     * \param ridge The white noise to allow for, as a part of their mean power.
     */
    void
    prepare(span<const gr_complex* const> series, int n_lags, int count, double ridge);

    //! Writes the \p taps as [series][lag]. \returns the mean power of the error.
    double solve(const gr_complex* target, gr_complex* taps);

private:
    gr_complexd& at(int row, int column) { return d_matrix[row * d_size + column]; }
    void correlate();
    void factorise(double ridge);

    std::vector<const gr_complex*> d_series;
    int d_n_lags = 0;
    int d_count = 0;
    int d_size = 0;
    std::vector<gr_complexd> d_matrix; //!< The Cholesky factor, in its lower half.
    std::vector<gr_complexd> d_solution;
};

} // namespace gr::wlan::dsss
