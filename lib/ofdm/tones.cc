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
std::array<float, 127> make_polarities()
{
    std::uint8_t octets[16] = {};
    scramble({ octets, 127 }, octets, 127);
    std::array<float, 127> signs{};
    for (std::size_t i = 0; i < signs.size(); ++i) {
        signs[i] = bit_view{ octets, 127 }[i] ? -1 : 1;
    }
    return signs;
}

//! The pilots of a stream before polarity, from the lowest tone up.
class pilot_pattern
{
public:
    constexpr pilot_pattern(const char* text = "+")
    {
        const std::string_view signs = text;
        for (std::size_t i = 0; i < d_repeated.size(); ++i) {
            d_repeated[i] = signs[i % signs.size()] == '+' ? 1 : -1;
        }
    }

    //! Rotated by \p steps, and with polarity \p index.
    pilot_values values(unsigned steps, unsigned index) const
    {
        static const std::array<float, 127> polarities = make_polarities();
        const float sign = polarities[index % 127];
        const float* first = &d_repeated[steps % 12]; // Patterns are 4 or 6 long.
        pilot_values pilots;
        for (std::size_t i = 0; i < pilots.size(); ++i) {
            pilots[i] = sign * first[i];
        }
        return pilots;
    }

private:
    std::array<float, 12 + 6> d_repeated{};
};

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

pilot_values legacy_pilots(int index)
{
    static constexpr pilot_pattern pattern = "+++-";
    return pattern.values(0, index);
}

pilot_values data_pilots(const phy_mode& mode, int stream, int symbol)
{
    if (!mode.is_ht()) {
        return legacy_pilots(symbol + 1);
    }
    // By N_STS and then by stream.
    static constexpr pilot_pattern narrow[4][4] = { { "+++-" },
                                                    { "++--", "+--+" },
                                                    { "++--", "+-+-", "-++-" },
                                                    { "+++-", "++-+", "+-++", "-+++" } };
    static constexpr pilot_pattern wide[4][4] = {
        { "+++--+" },
        { "++----", "+++-++" },
        { "++----", "+++-++", "+-+--+" },
        { "++----", "+++-++", "+-+--+", "-+++-+" }
    };
    const auto& patterns = mode.bandwidth == 40 ? wide : narrow;
    return patterns[mode.n_sts() - 1][stream].values(symbol, symbol + 3);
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
