// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/soft_bits.h>

#include "base/checks.h"
#include "coding/soft_scale.h"
#include "kernels/quantize.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>

namespace gr::wlan {
namespace {

/*!
 * Estimates the median magnitude of soft values from a sample of up to 128. A key is the
 * top 16 bits of a float without its sign, so keys sort as magnitudes do. The median,
 * unlike the mean, is not moved by a burst of interference.
 */
class magnitude_sample
{
public:
    explicit magnitude_sample(span<const float> soft)
    {
        take_runs(soft);
        const int usable = count_usable();
        d_whole = usable == capacity;
        d_size = soft.size() <= capacity || usable >= capacity / 2 ? usable
                                                                   : take_usable(soft);
    }

    //! Whether it met no zero, NaN or infinity.
    bool whole() const { return d_whole; }

    //! The gain that brings the median to \p magnitude.
    float gain_for(int magnitude) const
    {
        constexpr float most = std::numeric_limits<float>::max();
        if (d_size == 0) {
            return most;
        }
        const std::uint32_t bits = kernels::key_of_rank(d_keys.data(), d_size / 2) << 16;
        float median = 0;
        std::memcpy(&median, &bits, sizeof(median));
        return std::min(most, static_cast<float>(magnitude) / median);
    }

private:
    static constexpr int capacity = kernels::ranked_keys;
    static constexpr std::int16_t unusable = 0x7fff;

    //! The upper half of a magnitude's bits. Subnormals count as zero.
    static std::int16_t key_of(float value)
    {
        std::uint32_t bits = 0;
        std::memcpy(&bits, &value, sizeof(bits));
        const auto key = static_cast<std::int16_t>((bits >> 16) & 0x7fff);
        return key >= 0x0080 && key < 0x7f80 ? key : unusable;
    }

    //! Runs of neighbours, spread by the golden ratio so as to miss any period.
    void take_runs(span<const float> soft)
    {
        if (soft.size() <= capacity) {
            std::fill(std::transform(soft.begin(), soft.end(), d_keys.begin(), key_of),
                      d_keys.end(),
                      unusable);
            return;
        }
        constexpr std::size_t run = 8;
        float taken[capacity];
        for (std::size_t i = 0; i < capacity / run; ++i) {
            const std::uint64_t fraction = (i * 40503) & 0xffff;
            const std::size_t first = (fraction * (soft.size() - run)) >> 16;
            std::memcpy(taken + i * run, &soft[first], run * sizeof(float));
        }
        std::transform(taken, taken + capacity, d_keys.begin(), key_of);
    }

    //! Evenly among the values that count, however few and wherever they are.
    int take_usable(span<const float> soft)
    {
        const auto counts = [](float value) { return key_of(value) != unusable; };
        const std::size_t usable = std::count_if(soft.begin(), soft.end(), counts);
        // Odd, so as not to meet only the strong or only the weak bits of 16-QAM.
        const std::size_t stride = (usable / capacity + 1) | 1;
        d_keys.fill(unusable);
        std::size_t wait = 0;
        int taken = 0;
        for (const float value : soft) {
            if (counts(value) && wait-- == 0) {
                d_keys[taken++] = key_of(value);
                wait = stride - 1;
            }
        }
        return taken;
    }

    int count_usable() const
    {
        std::int16_t count = 0;
        for (const std::int16_t key : d_keys) {
            count += key != unusable ? 1 : 0;
        }
        return count;
    }

    std::array<std::int16_t, capacity> d_keys;
    int d_size;
    bool d_whole;
};

} // namespace

void quantize_soft_bits(span<const float> soft, span<std::int8_t> quantized)
{
    check_size("the output", quantized.size(), soft.size(), "values");
    const float gain = magnitude_sample(soft).gain_for(nominal_soft_magnitude);
    kernels::quantize(
        soft.data(), gain, max_soft_magnitude, quantized.data(), soft.size());
}

float quantize_ldpc_word(span<const float> soft, int k, std::int8_t* quantized)
{
    const magnitude_sample sample(soft);
    int known = 0;
    if (!sample.whole()) {
        for (const float value : soft.first(k)) {
            known += std::abs(value) > std::numeric_limits<float>::max() ? 1 : 0;
        }
    }
    const int magnitude =
        ldpc_soft_magnitude(k - known, static_cast<int>(soft.size()) - known);
    const float gain = sample.gain_for(magnitude);
    kernels::quantize(soft.data(), gain, max_soft_magnitude, quantized, soft.size());
    return gain;
}

} // namespace gr::wlan
