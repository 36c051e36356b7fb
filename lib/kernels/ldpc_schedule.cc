// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_schedule.h"

#include <algorithm>

namespace gr::wlan::kernels {

ldpc_schedule::ldpc_schedule(const ldpc_prototype& h)
    : z(h.z),
      columns(h.columns),
      lowest_degree(h.columns),
      padded_z((z + max_lanes - 1) / max_lanes * max_lanes),
      buffer_size(std::max(usual_buffer, padded_z + max_lanes))
{
    // Even rows and then odd ones: on a double diagonal, that takes fewer iterations.
    const int n_even = (h.rows + 1) / 2;
    for (int i = 0; i < h.rows; ++i) {
        const int row = i < n_even ? 2 * i : 2 * (i - n_even) + 1;
        const std::size_t first_edge = edges.size();
        for (int column = 0; column < h.columns; ++column) {
            if (h.at(row, column) >= 0) {
                edges.push_back({ column, h.at(row, column) });
            }
        }
        layers.push_back({ first_edge, edges.size() - first_edge });
        lowest_degree = std::min(lowest_degree, layers.back().degree);
        highest_degree = std::max(highest_degree, layers.back().degree);
    }
    buffers = edges.size();

    // Normalised min-sum for small magnitudes, which spares the weak bits of a fading
    // channel, and offset min-sum for large ones, which leaves no error floor. Checks of
    // high degree belong to high rates and so to a high SNR, and need less correction.
    const int sixteenths = edges.size() >= 15 * layers.size() ? 3 : 4;
    for (int m = 0; m < 16; ++m) {
        correction[m] = std::min(3, (m * sixteenths + 8) / 16);
    }

    std::vector<place> places = first_places();
    fresh = tabulate_iteration(places);
    iterated = tabulate_iteration(places);
}

//! A column starts in its last edge's buffer, unless that is also the first to be
//! written.
std::vector<ldpc_schedule::place> ldpc_schedule::first_places()
{
    std::vector<place> places(columns);
    std::vector<int> degrees(columns);
    for (std::size_t e = 0; e < edges.size(); ++e) {
        places[edges[e].column].buffer = e;
        ++degrees[edges[e].column];
    }
    for (std::size_t column = 0; column < columns; ++column) {
        if (degrees[column] < 2) {
            places[column].buffer = buffers++;
        }
    }
    return places;
}

std::uint32_t ldpc_schedule::offset_of(const place& column, std::size_t bit) const
{
    return column.buffer * buffer_size + (z + bit - column.rotation) % z;
}

void ldpc_schedule::add_offsets(const layer& row,
                                const std::vector<place>& places,
                                std::vector<std::uint32_t>& table) const
{
    for (std::size_t check = 0; check < padded_z; check += slice) {
        for (std::size_t i = 0; i < row.degree; ++i) {
            const edge& e = edges[row.first_edge + i];
            table.push_back(offset_of(places[e.column], check + e.shift));
        }
    }
}

//! The tables for columns at \p places, which move on by one iteration.
ldpc_schedule::tables ldpc_schedule::tabulate_iteration(std::vector<place>& places) const
{
    tables all;
    for (const place& column : places) {
        for (std::size_t bit = 0; bit < padded_z; bit += slice) {
            all.bits.push_back(offset_of(column, bit));
        }
    }
    for (const layer& row : layers) {
        add_offsets(row, places, all.checks);
    }
    for (const layer& row : layers) {
        add_offsets(row, places, all.updates);
        for (std::size_t e = row.first_edge; e < row.first_edge + row.degree; ++e) {
            places[edges[e].column] = { e, static_cast<std::size_t>(edges[e].shift) };
        }
    }
    return all;
}

} // namespace gr::wlan::kernels
