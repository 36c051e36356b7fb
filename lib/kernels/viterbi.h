// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

/*! \file
 * The Viterbi algorithm for K = 7, on 8-bit metrics that saturate.
 *
 * A state is the last six input bits, the newest in bit 0. A branch costs the magnitudes
 * of the soft values that it contradicts, so the best path's metric grows only slowly.
 */

namespace gr::wlan::kernels {

namespace trellis {

inline constexpr std::size_t states = 64;
//! After this many steps, each state records the state that its survivor came from.
inline constexpr std::size_t hop = 5;
/*!
 * The steps between normalisations. What is subtracted is the least metric of a hop
 * earlier, so that no step waits for it.
 */
inline constexpr std::size_t round = 2 * hop;
//! Whole rounds, whole vectors and whole puncturing periods at every rate.
inline constexpr std::size_t block = 120;
inline constexpr int soft_limit = 63;

//! Outputs A (bit 0) and B (bit 1) for seven input bits, the newest in bit 0.
constexpr unsigned outputs(unsigned inputs)
{
    // The generators 133 and 171, mirrored.
    return __builtin_parity(inputs & 0155) | __builtin_parity(inputs & 0117) << 1;
}

constexpr std::size_t padded(std::size_t steps)
{
    return (steps + round - 1) / round * round;
}

} // namespace trellis

//! Where the soft values for each step of a block lie.
struct depuncturer {
    static constexpr std::uint8_t punctured = 0x80;
    static constexpr std::size_t group = 8; //!< Steps whose values lie within 16 octets.

    //! \param kept As from bcc_puncturing().
    explicit depuncturer(std::string_view kept);

    //! The first value of each group, and then the number of values in a block.
    std::array<std::uint8_t, trellis::block / group + 1> first{};
    //! For A and B: the place after its group's first, once for each pair of outputs.
    alignas(32) std::uint8_t places[2][4 * trellis::block] = {};
};

struct viterbi_job {
    const depuncturer& pattern;
    const std::int8_t* soft;
    std::size_t n_soft; //!< Exactly those of the steps.
    std::size_t steps;
    //! Whether the steps that fill the last round allow only zeros, or anything.
    bool ends_in_zero;
};

/*!
 * Runs padded(steps) steps from state zero.
 * \param origins Receives 64 states for each hop.
 * \param metrics Receives the 64 final metrics.
 */
void viterbi_forward(const viterbi_job& job,
                     std::uint8_t* origins,
                     std::uint8_t* metrics);

namespace plain {
decltype(kernels::viterbi_forward) viterbi_forward;
} // namespace plain

} // namespace gr::wlan::kernels
