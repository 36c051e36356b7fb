// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/ht/ht_tones.h"

#include "formats/legacy_preamble.h"

namespace gr::wlan {

const tone_plan& ht_tones(int bandwidth)
{
    static const tone_plan narrow = tone_plan::symmetric(64, 1, 28, { 7, 21 });
    static const tone_plan wide = tone_plan::symmetric(128, 2, 58, { 11, 25, 53 });
    return bandwidth == 40 ? wide : narrow;
}

const spectrum& ht_ltf_sequence(int bandwidth)
{
    static const std::string half = std::string(lower_ltf_signs) + "+" + upper_ltf_signs;
    static const spectrum narrow = centred_signs(
        64, std::string("++") + lower_ltf_signs + "0" + upper_ltf_signs + "--");
    static const spectrum wide = centred_signs(128, half + "---+000-++-" + half);
    return bandwidth == 40 ? wide : narrow;
}

pilot_rule ht_pilots(int bandwidth, int n_sts)
{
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
    const span<const std::string_view> patterns =
        (bandwidth == 40 ? wide : narrow)[n_sts - 1];
    return { patterns.first(n_sts), true, 3 };
}

} // namespace gr::wlan
