// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/soft_bits.h>

#include "coding/checks.h"
#include "kernels/quantize.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>

namespace gr::wlan {
namespace {

//! Finds the median magnitude of some floats, by the upper halves of their bit patterns.
class magnitude_sample
{
public:
    static constexpr std::size_t capacity = 128;

    //! Runs of neighbours, spread by the golden ratio so as to miss any period.
    void take_runs(span<const float> soft)
    {
        constexpr std::size_t run = 8;
        std::uint32_t bits[capacity] = {};
        if (soft.size() <= capacity) {
            std::copy_n(reinterpret_cast<const char*>(soft.data()),
                        soft.size() * sizeof(float),
                        reinterpret_cast<char*>(bits));
        } else {
            for (std::size_t i = 0; i < capacity / run; ++i) {
                const std::uint64_t fraction = (i * 40503) & 0xffff;
                const std::size_t first = (fraction * (soft.size() - run)) >> 16;
                std::memcpy(bits + i * run, &soft[first], run * sizeof(float));
            }
        }
        std::transform(bits, bits + capacity, d_keys.begin(), key_of);
    }

    //! Evenly among the values that count, however few and wherever they are.
    void take_usable(span<const float> soft)
    {
        const auto key_at = [](const float& value) {
            std::uint32_t bits = 0;
            std::memcpy(&bits, &value, sizeof(bits));
            return key_of(bits);
        };
        const std::size_t usable =
            std::count_if(soft.begin(), soft.end(), [&](float value) {
                return key_at(value) != unusable;
            });
        d_keys.fill(unusable);
        const std::size_t stride = (usable / capacity + 1) | 1;
        std::size_t wait = 0;
        std::size_t taken = 0;
        for (const float value : soft) {
            if (key_at(value) != unusable && wait-- == 0) {
                d_keys[taken++] = key_at(value);
                wait = stride - 1;
            }
        }
    }

    int size() const { return count_below(unusable); }

    //! To four bits after the leading one.
    float median() const
    {
        const int half = size() / 2;
        int key = 0;
        for (int bit = 1 << 14; bit >= 8; bit /= 2) {
            key += count_below(static_cast<std::int16_t>(key + bit)) <= half ? bit : 0;
        }
        const std::uint32_t bits = static_cast<std::uint32_t>(key) << 16;
        float value = 0;
        std::memcpy(&value, &bits, sizeof(value));
        return value;
    }

private:
    static constexpr std::int16_t unusable = 0x7fff;

    //! Zeros and subnormals have the lowest exponent; infinities and NaN the highest.
    static std::int16_t key_of(std::uint32_t bits)
    {
        const auto key = static_cast<std::int16_t>((bits >> 16) & 0x7fff);
        return key >= 0x0080 && key < 0x7f80 ? key : unusable;
    }

    int count_below(std::int16_t limit) const
    {
        std::int16_t count = 0;
        for (const std::int16_t key : d_keys) {
            count += key < limit ? 1 : 0;
        }
        return count;
    }

    std::array<std::int16_t, capacity> d_keys;
};

float nominal_gain(span<const float> soft)
{
    magnitude_sample sample;
    sample.take_runs(soft);
    if (soft.size() > magnitude_sample::capacity && sample.size() < 48) {
        sample.take_usable(soft);
    }
    constexpr float most = std::numeric_limits<float>::max();
    return sample.size() == 0 ? most
                              : std::min(most, nominal_soft_magnitude / sample.median());
}

} // namespace

void quantize_soft_bits(span<const float> soft, span<std::int8_t> quantized)
{
    check_size("the output", quantized.size(), soft.size(), "values");
    kernels::quantize(soft.data(),
                      nominal_gain(soft),
                      max_soft_magnitude,
                      quantized.data(),
                      soft.size());
}

} // namespace gr::wlan
