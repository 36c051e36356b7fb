// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/ldpc_prototypes.h"

/*! \file
 * An LDPC encoding method, written as a list of steps on groups of Z bits.
 *
 * Group j is block column j of the codeword. Groups past the last column are scratch.
 * All but the information groups start as zero, and a group is complete before a step
 * reads it. The methods here serve the standard's codes, and are constexpr so that the
 * vector encoder can unroll them. `Steps` is anything with push_back().
 */

namespace gr::wlan::kernels {

//! target += P(shift) source, where bit r of P(s) u is bit (r + s) mod Z of u.
struct ldpc_step {
    int target = 0;
    int source = 0;
    int shift = 0;
};

//! The scratch group for L(row), that row's sum over the information groups.
constexpr int row_sum(const ldpc_prototype& h, int row) { return h.columns + row; }

//! The first scratch group after the row sums.
constexpr int spare_group(const ldpc_prototype& h) { return h.columns + h.rows; }

//! Adds P(row, column) times that column's group to \p target.
template <typename Steps>
constexpr void
add_entry(const ldpc_prototype& h, int row, int column, int target, Steps& steps)
{
    if (h.at(row, column) >= 0) {
        steps.push_back({ target, column, h.at(row, column) });
    }
}

template <typename Steps>
constexpr void add_row_sums(const ldpc_prototype& h, Steps& steps)
{
    for (int row = 0; row < h.rows; ++row) {
        for (int column = 0; column < h.information_columns(); ++column) {
            add_entry(h, row, column, row_sum(h, row), steps);
        }
    }
}

//! The shift that undoes the unpaired entry of the first parity column.
constexpr int undo_unpaired_shift(const ldpc_prototype& h)
{
    int row = 1;
    while (h.at(row, h.information_columns()) < 0) {
        ++row;
    }
    return (h.z - h.at(row, h.information_columns())) % h.z;
}

//! v(0): in the sum of all rows, every other parity entry cancels.
template <typename Steps>
constexpr void add_first_parity(const ldpc_prototype& h, Steps& steps)
{
    for (int row = 0; row < h.rows; ++row) {
        steps.push_back({ spare_group(h), row_sum(h, row), 0 });
    }
    steps.push_back({ h.information_columns(), spare_group(h), undo_unpaired_shift(h) });
}

//! Method 1a of IEEE 802.16-2017 Annex G: v(i+1) = v(i) + L(i) + P(i,kb) v(0).
template <typename Steps>
constexpr void add_recursive_method(const ldpc_prototype& h, Steps& steps)
{
    const int v = h.information_columns();
    add_row_sums(h, steps);
    add_first_parity(h, steps);
    for (int i = 0; i + 1 < h.rows; ++i) {
        if (i > 0) {
            steps.push_back({ v + i + 1, v + i, 0 });
        }
        steps.push_back({ v + i + 1, row_sum(h, i), 0 });
        add_entry(h, i, v, v + i + 1, steps);
    }
}

//! Solves one block row for \p unknown, all its other groups being known.
template <typename Steps>
constexpr void add_solved_row(const ldpc_prototype& h, int row, int unknown, Steps& steps)
{
    for (int column = 0; column < h.columns; ++column) {
        if (column != unknown && h.at(row, column) >= 0) {
            const int shift = (h.at(row, column) - h.at(row, unknown) + h.z) % h.z;
            steps.push_back({ unknown, column, shift });
        }
    }
}

//! The fastest method for entry \p code of standard_prototypes.
template <typename Steps>
constexpr void add_standard_method(int code, Steps& steps)
{
    const ldpc_prototype& h = standard_prototypes[code];
    if (code < n_ht_codes) {
        return add_recursive_method(h, steps);
    }
    // The DMG parity part is lower triangular: each row's last entry is its unknown.
    for (int row = 0; row < h.rows; ++row) {
        int last = h.columns - 1;
        while (h.at(row, last) < 0) {
            --last;
        }
        add_solved_row(h, row, last, steps);
    }
}

} // namespace gr::wlan::kernels
