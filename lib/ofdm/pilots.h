// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/tone_plan.h"

#include <gnuradio/wlan/span.h>

#include <array>

namespace gr::wlan {

//! The polarity p[n] of IEEE 802.11-2020 17.3.5.10: the scrambler's output from all ones.
inline constexpr std::array<float, 127> pilot_polarities = [] {
    std::array<float, 127> signs{};
    unsigned state = 127;
    for (float& sign : signs) {
        const unsigned bit = (state >> 6 ^ state >> 3) & 1;
        state = (state << 1 | bit) & 127;
        sign = bit == 1 ? -1 : 1;
    }
    return signs;
}();

//! What the pilot tones of a field carry.
struct pilot_rule {
    //! Signs from the lowest pilot up, repeated as needed: one pattern for each
    //! space-time stream, or one for all.
    span<const std::string_view> patterns;
    bool cycles = false;    //!< Whether they move down by one pilot in each symbol.
    int first_polarity = 0; //!< The n of p[n] in symbol 0.

    //! Calls put(tone, value) for each pilot of \p plan, lowest first.
    template <typename Put>
    void each(const tone_plan& plan, int stream, unsigned symbol, Put&& put) const
    {
        const std::string_view signs = patterns[patterns.size() == 1 ? 0 : stream];
        const auto length = static_cast<unsigned>(signs.size());
        const float polarity = pilot_polarities[(first_polarity + symbol) % 127];
        unsigned next = cycles ? symbol % length : 0;
        for (const int tone : plan.pilots) {
            put(tone,
                polarity * static_cast<float>(',' - signs[next])); // '+' gives 1, '-' -1.
            next = next + 1 == length ? 0 : next + 1;
        }
    }

    //! Sets the pilot tones of a spectrum.
    void
    set(const tone_plan& plan, int stream, int symbol, std::complex<float>* tones) const
    {
        each(plan, stream, symbol, [&](int tone, float value) { tones[tone] = value; });
    }
};

} // namespace gr::wlan
