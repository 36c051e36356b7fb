// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/ldpc_prototypes.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::wlan::kernels {

/*!
 * Everything about a code that the layered decoder works out ahead.
 *
 * A layer is a block row, and an edge is one of its blocks that is not zero. An iteration
 * is cut into legs of a few layers, and the decoder may stop after any leg.
 *
 * The vector decoder never rotates a register. A layer writes each of its columns back in
 * the order of its own Z checks, followed by the first vector once more. Whoever reads
 * the column next finds any rotation of it at some offset, and the tables here hold those
 * offsets.
 */
struct ldpc_schedule {
    static constexpr int slice = 16;     //!< The narrowest vector, in lanes.
    static constexpr int max_lanes = 32; //!< The widest.

    struct edge {
        int column;
        int shift;
    };

    struct leg {
        int first_layer;
        int end_layer;
        bool first_iteration;
        int next;          //!< The leg that follows.
        std::size_t reads; //!< The table by which its layers read.
        std::size_t after; //!< The table that holds once they have all written.
    };

    explicit ldpc_schedule(const ldpc_prototype& h);

    int layers() const { return static_cast<int>(first_edge.size()) - 1; }
    int n() const { return columns * z; }
    int k() const { return (columns - layers()) * z; }

    int z;
    int columns;
    std::vector<edge> edges;
    std::vector<int> first_edge; //!< Of each layer, and then the number of edges.
    //! Leg 0 has no layers: it stands for the word as it came.
    std::vector<leg> legs;

    //! A check sends min(m, ceiling) - correction[min(m, 15)] for a least magnitude m.
    static constexpr std::uint8_t ceiling = 56;
    alignas(16) std::array<std::uint8_t, 16> correction{};

    std::size_t padded_z;      //!< Z in whole vectors.
    std::size_t column_stride; //!< Room for a column and its repeated first vector.
    std::vector<std::uint32_t> writes; //!< Where each edge's column starts.
    /*!
     * The tables. Each has a row for every slice of Z. A row has the offset of that slice
     * for every edge, and then for every column in its natural order.
     */
    std::vector<std::uint32_t> offsets;
    std::size_t row_size;

private:
    std::size_t add_table();
    void locate(std::size_t table, std::size_t entry, int column, int rotation);
    std::size_t add_view(const std::vector<int>& rotations);
    void add_iteration(bool first, std::vector<int>& rotations);
};

} // namespace gr::wlan::kernels
