// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_schedule.h"

#include <algorithm>

namespace gr::wlan::kernels {
namespace {

constexpr int legs_in_iteration = 2;

constexpr std::size_t in_whole_vectors(std::size_t lanes)
{
    constexpr std::size_t width = ldpc_schedule::max_lanes;
    return (lanes + width - 1) / width * width;
}

} // namespace

ldpc_schedule::ldpc_schedule(const ldpc_prototype& h)
    : z(h.z),
      columns(h.columns),
      padded_z(in_whole_vectors(h.z)),
      column_stride(padded_z + max_lanes)
{
    for (int row = 0; row < h.rows; ++row) {
        first_edge.push_back(static_cast<int>(edges.size()));
        for (int column = 0; column < columns; ++column) {
            if (h.at(row, column) >= 0) {
                edges.push_back({ column, h.at(row, column) });
                writes.push_back(column * column_stride);
            }
        }
    }
    first_edge.push_back(static_cast<int>(edges.size()));
    row_size = edges.size() + columns;

    // Small magnitudes are scaled, which spares the weak bits of a fading channel, and
    // large ones are offset, which leaves no error floor. Long checks go with high rates
    // and so with a high SNR, at which the same quantised value is surer.
    const int sixteenths = edges.size() > 13U * layers() ? 3 : 4;
    for (int m = 0; m < 16; ++m) {
        correction[m] = std::min(3, (m * sixteenths + 8) / 16);
    }

    std::vector<int> rotations(columns, 0);
    legs.push_back({ 0, 0, true, 1, 0, add_view(rotations) });
    add_iteration(true, rotations);
    const int second_iteration = static_cast<int>(legs.size());
    add_iteration(false, rotations);
    legs.back().next = second_iteration;
}

std::size_t ldpc_schedule::add_table()
{
    const std::size_t table = offsets.size();
    offsets.resize(table + row_size * (padded_z / slice));
    return table;
}

//! Fills in an entry that reads \p column from \p rotation places after its stored start.
void ldpc_schedule::locate(std::size_t table, std::size_t entry, int column, int rotation)
{
    for (std::size_t row = 0; row < padded_z / slice; ++row) {
        offsets[table + row * row_size + entry] =
            column * column_stride + (z + rotation + row * slice) % z;
    }
}

//! A table for columns that stay put, each stored with its entry of \p rotations.
std::size_t ldpc_schedule::add_view(const std::vector<int>& rotations)
{
    const std::size_t table = add_table();
    for (std::size_t e = 0; e < edges.size(); ++e) {
        locate(table, e, edges[e].column, edges[e].shift - rotations[edges[e].column]);
    }
    for (int column = 0; column < columns; ++column) {
        locate(table, edges.size() + column, column, -rotations[column]);
    }
    return table;
}

void ldpc_schedule::add_iteration(bool first, std::vector<int>& rotations)
{
    const std::size_t reads = add_table();
    const int n_legs = std::min(legs_in_iteration, layers());
    for (int i = 0; i < n_legs; ++i) {
        const int begin = layers() * i / n_legs;
        const int end = layers() * (i + 1) / n_legs;
        for (int e = first_edge[begin]; e < first_edge[end]; ++e) {
            const auto [column, shift] = edges[e];
            locate(reads, e, column, shift - rotations[column]);
            rotations[column] = shift;
        }
        const int next = static_cast<int>(legs.size()) + 1;
        legs.push_back({ begin, end, first, next, reads, add_view(rotations) });
    }
}

} // namespace gr::wlan::kernels
