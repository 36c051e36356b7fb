// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/ldpc_methods.h"

// The direct methods of IEEE 802.16-2017 Annex G. v is the first parity group.

namespace gr::wlan {

using kernels::ldpc_prototype;
using kernels::row_sum;

bool has_double_diagonal(const ldpc_prototype& h)
{
    const int v = h.information_columns();
    int entries = 0;
    for (int row = 0; row < h.rows; ++row) {
        entries += h.at(row, v) >= 0 ? 1 : 0;
        for (int i = 1; i < h.rows; ++i) {
            if (h.at(row, v + i) != (i == row || i == row + 1 ? 0 : -1)) {
                return false;
            }
        }
    }
    return entries == 3 && h.at(0, v) >= 0 && h.at(0, v) == h.at(h.rows - 1, v);
}

ldpc_steps recursive_steps(const ldpc_prototype& h)
{
    ldpc_steps steps;
    add_recursive_method(h, steps);
    return steps;
}

ldpc_steps parallel_steps(const ldpc_prototype& h)
{
    const int v = h.information_columns();
    ldpc_steps steps;
    add_row_sums(h, steps);
    add_first_parity(h, steps);
    // v(i) is the sum over rows q >= i of L(q) + P(q,kb) v(0).
    for (int i = 1; i < h.rows; ++i) {
        for (int q = i; q < h.rows; ++q) {
            steps.push_back({ v + i, row_sum(h, q), 0 });
            add_entry(h, q, v, v + i, steps);
        }
    }
    return steps;
}

ldpc_steps block_triangular_steps(const ldpc_prototype& h)
{
    const int p1 = h.information_columns();
    const int p2 = p1 + 1;
    const int t_size = h.rows - 1;
    ldpc_steps steps;
    // Multiplies a vector of groups by the inverse of T, in place.
    const auto solve_t = [&](int first) {
        for (int i = 1; i < t_size; ++i) {
            steps.push_back({ first + i, first + i - 1, 0 });
        }
    };

    add_row_sums(h, steps); // A u, and C u in the last row.
    const int work = spare_group(h);
    for (int i = 0; i < t_size; ++i) {
        steps.push_back({ work + i, row_sum(h, i), 0 });
    }
    solve_t(work);

    // p1 = phi^-1 (E T^-1 A u + C u). E picks the last group, and phi is the unpaired
    // rotation, which the printed method takes to be the identity.
    const int phi_inverse = undo_unpaired_shift(h);
    steps.push_back({ p1, work + t_size - 1, phi_inverse });
    steps.push_back({ p1, row_sum(h, t_size), phi_inverse });

    // T p2 = A u + B p1
    for (int i = 0; i < t_size; ++i) {
        steps.push_back({ p2 + i, row_sum(h, i), 0 });
        add_entry(h, i, p1, p2 + i, steps);
    }
    solve_t(p2);
    return steps;
}

} // namespace gr::wlan
