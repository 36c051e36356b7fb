// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/tones.h"

#include <gnuradio/wlan/coding/scrambler.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

namespace gr::wlan {
namespace {

// The halves of L-LTF, of which the HT-LTFs are built too.
constexpr const char* lower_ltf = "++--++-+-++++++--++-+-++++";
constexpr const char* upper_ltf = "+--++-+-+-----++--+-+-++++";

constexpr float value_of(char sign) { return sign == '0' ? 0 : sign == '+' ? 1 : -1; }

tone_plan make_plan(int size, int lowest, int highest, const std::vector<int>& pilots)
{
    tone_plan plan{ size, {}, {} };
    for (int tone = -highest; tone <= highest; ++tone) {
        if (std::abs(tone) >= lowest) {
            const bool pilot =
                std::count(pilots.begin(), pilots.end(), std::abs(tone)) > 0;
            (pilot ? plan.pilots : plan.data).push_back(tone + size / 2);
        }
    }
    return plan;
}

//! Signs on every \p step th tone, centred on tone 0.
spectrum
centred(int size, const std::string& signs, int step = 1, std::complex<float> unit = 1)
{
    spectrum tones(size);
    const int count = static_cast<int>(signs.size());
    for (int i = 0; i < count; ++i) {
        tones[size / 2 + step * (i - count / 2)] = value_of(signs[i]) * unit;
    }
    return tones;
}

//! The polarity is the scrambler's output from all ones, with 0 as +1 and 1 as -1.
float polarity(int index)
{
    static const auto sequence = [] {
        std::array<std::uint8_t, 16> octets{};
        scramble({ octets.data(), 127 }, octets.data(), 127);
        return octets;
    }();
    return bit_view{ sequence.data(), 127 }[index % 127] ? -1 : 1;
}

//! \p pattern from position \p first, round its end, times \p sign.
pilot_values rotated(std::string_view pattern, std::size_t first, float sign)
{
    pilot_values values{};
    for (std::size_t i = 0; i < pattern.size(); ++i, ++first) {
        first = first == pattern.size() ? 0 : first;
        values[i] = sign * value_of(pattern[first]);
    }
    return values;
}

} // namespace

const tone_plan& legacy_plan()
{
    static const tone_plan plan = make_plan(64, 1, 26, { 7, 21 });
    return plan;
}

const tone_plan& ht_plan(int bandwidth)
{
    static const tone_plan narrow = make_plan(64, 1, 28, { 7, 21 });
    static const tone_plan wide = make_plan(128, 2, 58, { 11, 25, 53 });
    return bandwidth == 40 ? wide : narrow;
}

const tone_plan& data_plan(const phy_mode& mode)
{
    return mode.is_ht() ? ht_plan(mode.bandwidth) : legacy_plan();
}

const spectrum& stf_sequence()
{
    static const spectrum tones =
        centred(64, "+-+--+0--++++", 4, std::complex<float>(M_SQRT1_2, M_SQRT1_2));
    return tones;
}

const spectrum& l_ltf_sequence()
{
    static const spectrum tones = centred(64, std::string(lower_ltf) + "0" + upper_ltf);
    return tones;
}

const spectrum& ht_ltf_sequence(int bandwidth)
{
    static const std::string half = std::string(lower_ltf) + "+" + upper_ltf;
    static const spectrum narrow =
        centred(64, std::string("++") + lower_ltf + "0" + upper_ltf + "--");
    static const spectrum wide = centred(128, half + "---+000-++-" + half);
    return bandwidth == 40 ? wide : narrow;
}

int ht_ltf_sign(int stream, int index) { return index == (stream + 1) % 4 ? -1 : 1; }

pilot_values legacy_pilots(int index) { return rotated("+++-", 0, polarity(index)); }

pilot_values data_pilots(const phy_mode& mode, int stream, int symbol)
{
    if (!mode.is_ht()) {
        return legacy_pilots(symbol + 1);
    }
    // By N_STS and then by stream.
    static constexpr std::string_view narrow[4][4] = {
        { "+++-" },
        { "++--", "+--+" },
        { "++--", "+-+-", "-++-" },
        { "+++-", "++-+", "+-++", "-+++" }
    };
    static constexpr std::string_view wide[4][4] = {
        { "+++--+" },
        { "++----", "+++-++" },
        { "++----", "+++-++", "+-+--+" },
        { "++----", "+++-++", "+-+--+", "-+++-+" }
    };
    const float sign = polarity(symbol + 3);
    return mode.bandwidth == 40
               ? rotated(wide[mode.n_sts() - 1][stream], symbol % 6, sign)
               : rotated(narrow[mode.n_sts() - 1][stream], symbol % 4, sign);
}

int legacy_cyclic_shift(int n_chains, int chain)
{
    constexpr int step[] = { 0, -200, -100, -50 };
    return step[n_chains - 1] * chain;
}

int ht_cyclic_shift(int stream)
{
    constexpr int shifts[] = { 0, -400, -200, -600 };
    return shifts[stream];
}

} // namespace gr::wlan
