// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "coding/ldpc_methods.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace gr::wlan {
namespace {

using kernels::ldpc_prototype;

//! The most parity bits that are solved by elimination, whose cost is cubic.
constexpr int max_core_bits = 4096;

struct pivot {
    int row;
    int column;
};

//! The block rows and parity columns that substitution has not dealt with.
struct core {
    const ldpc_prototype& h;
    std::vector<int> rows;
    std::vector<int> columns;

    explicit core(const ldpc_prototype& prototype)
        : h(prototype), rows(h.rows), columns(h.rows)
    {
        std::iota(rows.begin(), rows.end(), 0);
        std::iota(columns.begin(), columns.end(), h.information_columns());
    }

    //! Removes an entry that is alone in its row or, if \p in_column, in its column.
    std::optional<pivot> take_lone_entry(bool in_column)
    {
        for (const int line : in_column ? columns : rows) {
            std::vector<pivot> entries;
            for (const int other : in_column ? rows : columns) {
                const pivot at = in_column ? pivot{ other, line } : pivot{ line, other };
                if (h.at(at.row, at.column) >= 0) {
                    entries.push_back(at);
                }
            }
            if (entries.size() == 1) {
                const pivot lone = entries.front();
                rows.erase(std::find(rows.begin(), rows.end(), lone.row));
                columns.erase(std::find(columns.begin(), columns.end(), lone.column));
                return lone;
            }
        }
        return std::nullopt;
    }
};

class bit_matrix
{
public:
    bit_matrix(int rows, int columns)
        : d_rows(rows, std::vector<std::uint64_t>((columns + 63) / 64))
    {
    }

    bool get(int row, int column) const
    {
        return ((d_rows[row][column / 64] >> (column % 64)) & 1) != 0;
    }
    void set(int row, int column)
    {
        d_rows[row][column / 64] |= std::uint64_t{ 1 } << (column % 64);
    }

    //! Turns the leading square into the identity. \returns false if it is singular.
    bool reduce()
    {
        const int size = static_cast<int>(d_rows.size());
        for (int column = 0; column < size; ++column) {
            int chosen = column;
            while (chosen < size && !get(chosen, column)) {
                ++chosen;
            }
            if (chosen == size) {
                return false;
            }
            std::swap(d_rows[chosen], d_rows[column]);
            for (int row = 0; row < size; ++row) {
                if (row != column && get(row, column)) {
                    add_row(column, row);
                }
            }
        }
        return true;
    }

private:
    void add_row(int from, int to)
    {
        for (std::size_t i = from / 64; i < d_rows[to].size(); ++i) {
            d_rows[to][i] ^= d_rows[from][i];
        }
    }

    std::vector<std::vector<std::uint64_t>> d_rows;
};

//! The inverse is made of circulants too, so one column of each block describes it.
bit_matrix invert(const core& part)
{
    const int z = part.h.z;
    const int count = static_cast<int>(part.rows.size());
    if (count * z > max_core_bits) {
        refuse("the prototype cannot be encoded: ",
               count * z,
               " of its parity bits are neither triangular nor a double diagonal, and at "
               "most ",
               max_core_bits,
               " may be");
    }
    bit_matrix system(count * z, count * z + count);
    for (int i = 0; i < count; ++i) {
        for (int j = 0; j < count; ++j) {
            const int shift = part.h.at(part.rows[i], part.columns[j]);
            for (int r = 0; shift >= 0 && r < z; ++r) {
                system.set(i * z + r, j * z + (r + shift) % z);
            }
        }
        system.set(i * z, count * z + i);
    }
    if (!system.reduce()) {
        refuse("the prototype cannot be encoded: its parity part (the last ",
               part.h.rows,
               " block columns) is singular, so the parity bits are not determined");
    }
    return system;
}

void add_core(const core& part, ldpc_steps& steps)
{
    const ldpc_prototype& h = part.h;
    const bit_matrix inverse = invert(part);
    const int count = static_cast<int>(part.rows.size());
    for (const int row : part.rows) {
        for (int column = 0; column < h.columns; ++column) {
            if (!std::binary_search(part.columns.begin(), part.columns.end(), column)) {
                add_entry(h, row, column, row_sum(h, row), steps);
            }
        }
    }
    for (int bit = 0; bit < count * h.z; ++bit) {
        for (int i = 0; i < count; ++i) {
            if (inverse.get(bit, count * h.z + i)) {
                steps.push_back({ part.columns[bit / h.z],
                                  row_sum(h, part.rows[i]),
                                  (h.z - bit % h.z) % h.z });
            }
        }
    }
}

} // namespace

ldpc_steps elimination_steps(const ldpc_prototype& h)
{
    ldpc_steps steps;
    core rest(h);
    // A row with one unknown is solved at once.
    while (const auto lone = rest.take_lone_entry(false)) {
        add_solved_row(h, lone->row, lone->column, steps);
    }
    // An unknown that only one row holds can wait until all the others are known.
    std::vector<pivot> waiting;
    while (const auto lone = rest.take_lone_entry(true)) {
        waiting.push_back(*lone);
    }
    add_core(rest, steps);
    for (auto lone = waiting.rbegin(); lone != waiting.rend(); ++lone) {
        add_solved_row(h, lone->row, lone->column, steps);
    }
    return steps;
}

} // namespace gr::wlan
