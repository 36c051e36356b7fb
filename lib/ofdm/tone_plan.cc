// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/tone_plan.h"

#include <algorithm>

namespace gr::wlan {

tone_plan::tone_plan(int dft_size,
                     const std::vector<int>& tones,
                     const std::vector<int>& pilot_tones)
    : size(dft_size)
{
    for (const int tone : tones) {
        const bool is_pilot =
            std::count(pilot_tones.begin(), pilot_tones.end(), tone) > 0;
        (is_pilot ? pilots : data).push_back(tone + size / 2);
        used.push_back(tone + size / 2);
    }
}

tone_plan tone_plan::symmetric(int dft_size,
                               int lowest,
                               int highest,
                               const std::vector<int>& pilot_tones)
{
    std::vector<int> tones;
    for (int tone = -highest; tone <= highest; ++tone) {
        if (std::abs(tone) >= lowest) {
            tones.push_back(tone);
        }
    }
    std::vector<int> both = pilot_tones;
    for (const int tone : pilot_tones) {
        both.push_back(-tone);
    }
    return { dft_size, tones, both };
}

spectrum
centred_signs(int size, std::string_view signs, int step, std::complex<float> unit)
{
    spectrum tones(size);
    const int count = static_cast<int>(signs.size());
    for (int i = 0; i < count; ++i) {
        if (signs[i] != '0') {
            tones[size / 2 + step * (i - count / 2)] = signs[i] == '+' ? unit : -unit;
        }
    }
    return tones;
}

} // namespace gr::wlan
