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
 * A layer is a block row, and an edge is one of its blocks that is not zero.
 *
 * The vector decoder never rotates a register. Each edge has a buffer, to which its layer
 * writes the column's Z beliefs in the order of its own checks, and then the first vector
 * once more. Whoever reads the column next finds any rotation of it at some offset in
 * that buffer, and the tables here hold those offsets.
 */
struct ldpc_schedule {
    static constexpr std::size_t max_z = 1024;
    static constexpr std::size_t max_columns = 128;
    static constexpr std::size_t slice = 16;     //!< The narrowest vector, in lanes.
    static constexpr std::size_t max_lanes = 32; //!< The widest.
    //! The size of a buffer wherever Z is at most 96, as in all standard codes.
    static constexpr std::size_t usual_buffer = 128;

    struct edge {
        int column;
        int shift;
    };

    struct layer {
        std::size_t first_edge;
        std::size_t degree;
    };

    //! Offsets into the buffers, for a word as it stands between two iterations.
    struct tables {
        std::vector<std::uint32_t> bits;    //!< By column and slice.
        std::vector<std::uint32_t> checks;  //!< By layer, slice and edge.
        std::vector<std::uint32_t> updates; //!< The same, as each layer's turn comes.
    };

    explicit ldpc_schedule(const ldpc_prototype& h);

    std::size_t n() const { return columns * z; }
    std::size_t k() const { return (columns - layers.size()) * z; }
    std::size_t slices() const { return padded_z / slice; }

    std::size_t z;
    std::size_t columns;
    std::vector<edge> edges;
    std::vector<layer> layers;
    std::size_t lowest_degree;
    std::size_t highest_degree = 0;

    //! A check sends m - correction[min(m, 15)] for a least magnitude m.
    alignas(16) std::array<std::uint8_t, 16> correction{};

    std::size_t padded_z; //!< Z in whole vectors.
    std::size_t buffer_size;
    std::size_t buffers;
    tables fresh;    //!< Before the first iteration. No column is rotated then.
    tables iterated; //!< After any.

private:
    //! Where a column's newest beliefs are, and which of its bits comes first there.
    struct place {
        std::size_t buffer;
        std::size_t rotation;
    };

    std::vector<place> first_places();
    std::uint32_t offset_of(const place& column, std::size_t bit) const;
    void add_offsets(const layer& row,
                     const std::vector<place>& places,
                     std::vector<std::uint32_t>& table) const;
    tables tabulate_iteration(std::vector<place>& places) const;
};

} // namespace gr::wlan::kernels
