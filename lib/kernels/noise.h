// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

/*! \file
 * Gaussian noise that is the same, to the bit, on every vector path.
 *
 * Sixteen xoshiro128++ generators run side by side. Two outputs of each become two values
 * by the Box-Muller transform, whose logarithm, sine and cosine are series here so that
 * libm has no effect on it. The radius has 30 random bits and reaches 6.5 sigma.
 */

namespace gr::wlan::kernels {

//! The SplitMix64 generator: cheap to start, so every frame can have its own.
class splitmix64
{
public:
    explicit splitmix64(std::uint64_t seed) : d_state(seed) {}

    std::uint64_t operator()()
    {
        std::uint64_t z = d_state += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        return z ^ z >> 31;
    }

private:
    std::uint64_t d_state;
};

//! Adds noise of deviation \p sigma. Value i depends only on \p key and i.
void add_noise(std::uint64_t key, float sigma, float* values, std::size_t count);

struct noise_generators {
    static constexpr std::size_t lanes = 16;
    static constexpr std::size_t block = 2 * lanes; //!< The values of one step.

    std::uint32_t state[4][lanes];
};

namespace box_muller {

//! The bits of sqrt(1/2). Mantissas are taken from there to sqrt(2).
inline constexpr std::int32_t lowest_mantissa = 0x3f3504f3;
inline constexpr float ln_2 = 0.693147181F;
//! Takes an int32_t to an angle within pi/4 of zero.
inline constexpr float angle_unit = 0.785398163F / 2147483648.0F;

// In the square of their argument x, highest power first.
inline constexpr float atanh_series[] = {
    2.0F / 7, 2.0F / 5, 2.0F / 3, 2
}; //!< 2 atanh(x) / x
inline constexpr float sine_series[] = {
    -1.0F / 5040, 1.0F / 120, -1.0F / 6, 1
}; //!< sin(x) / x
inline constexpr float cosine_series[] = { -1.0F / 720, 1.0F / 24, -1.0F / 2, 1 };

} // namespace box_muller

namespace plain {
void add_noise_blocks(noise_generators& generators,
                      float sigma,
                      float* values,
                      std::size_t blocks);
} // namespace plain

} // namespace gr::wlan::kernels
