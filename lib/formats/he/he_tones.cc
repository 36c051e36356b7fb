// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_tones.h"

#include "base/shared_table.h"

#include <algorithm>

namespace gr::wlan {
namespace {

constexpr int tones_in_80 = 1024;

//! Tones that count from the centre.
struct tone_set {
    std::vector<int> tones;
    std::vector<int> pilots;

    void add(const tone_set& other, int sign, int shift = 0)
    {
        for (const int tone : other.tones) {
            tones.push_back(sign * tone + shift);
        }
        for (const int tone : other.pilots) {
            pilots.push_back(sign * tone + shift);
        }
    }
};

tone_set run_of(int first, int count, std::vector<int> pilots = {})
{
    tone_set run{ {}, std::move(pilots) };
    for (int tone = first; tone < first + count; ++tone) {
        run.tones.push_back(tone);
    }
    return run;
}

tone_set mirrored(const tone_set& upper)
{
    tone_set both = upper;
    both.add(upper, -1);
    return both;
}

//! The first tone of each RU above the centre of 20, 40 or 80 MHz.
std::vector<int> upper_starts(int bandwidth, int size)
{
    // By size from 26 tones up, and then by bandwidth.
    static const std::vector<int> starts[5][3] = {
        { { 17, 43, 70, 96 },
          { 4, 30, 58, 84, 111, 138, 164, 192, 218 },
          { 18,
            44,
            72,
            98,
            125,
            152,
            178,
            206,
            232, //
            260,
            286,
            314,
            340,
            367,
            394,
            420,
            448,
            474 } },
        { { 17, 70 }, { 4, 58, 138, 192 }, { 18, 72, 152, 206, 260, 314, 394, 448 } },
        { { 17 }, { 4, 138 }, { 18, 152, 260, 394 } },
        { {}, { 3 }, { 17, 259 } },
        { {}, {}, { 17 } }
    };
    const int row = size == 26 ? 0 : size == 52 ? 1 : size == 106 ? 2 : size / 242 + 2;
    return starts[row][bandwidth / 40];
}

//! An RU above the centre. One of over 106 tones has the pilots of those that it covers.
tone_set upper_ru(int bandwidth, int size, int first)
{
    tone_set ru = run_of(first, size);
    const auto add_pilots = [&](int start, std::initializer_list<int> distances) {
        for (const int distance : distances) {
            ru.pilots.push_back((start + 6) / 2 * 2 + distance);
        }
    };
    if (size == 26) {
        add_pilots(first, { 0, 14 });
    } else if (size == 52) {
        add_pilots(first, { 0, 14, 26, 40 });
    } else {
        for (const int start : upper_starts(bandwidth, 106)) {
            add_pilots(start, { 0, 26, 68, 94 });
        }
    }
    return ru;
}

tone_set whole_band_tones(int bandwidth)
{
    return mirrored(bandwidth == 20 ? run_of(2, 121, { 22, 48, 90, 116 })
                    : bandwidth == 40
                        ? upper_ru(40, 242, 3)
                        : run_of(3, 498, { 24, 92, 158, 226, 266, 334, 400, 468 }));
}

//! Within 20, 40 or 80 MHz.
tone_set narrow_ru(int bandwidth, resource_unit ru)
{
    const int count = ru_count(bandwidth, ru.size);
    if (count == 1) {
        return whole_band_tones(bandwidth);
    }
    const int from_centre = 2 * ru.index - 1 - count;
    if (from_centre == 0) {
        return mirrored(run_of(4, 13, { 10 }));
    }
    const int first =
        upper_starts(bandwidth, ru.size).at((std::abs(from_centre) - 1) / 2);
    tone_set placed;
    placed.add(upper_ru(bandwidth, ru.size, first), from_centre > 0 ? 1 : -1);
    return placed;
}

//! Puts a \p set of tones into \p count of the 80 MHz parts, from part \p first on.
tone_plan place(const tone_set& set, int bandwidth, int first, int count)
{
    const int n_parts = std::max(1, bandwidth / 80);
    tone_set all;
    for (int part = first; part < first + count; ++part) {
        all.add(set, 1, (2 * part + 1 - n_parts) * tones_in_80 / 2);
    }
    std::sort(all.tones.begin(), all.tones.end());
    return { tones_in_80 * bandwidth / 80, all.tones, all.pilots };
}

} // namespace

resource_unit whole_band(int bandwidth)
{
    return { bandwidth < 80 ? 242 * bandwidth / 20 : 996 * bandwidth / 80 };
}

int ru_count(int bandwidth, int size)
{
    switch (size) {
    case 26:
        return 9 * bandwidth / 20 + bandwidth / 80;
    case 52:
        return bandwidth / 5;
    case 106:
        return bandwidth / 10;
    case 242:
    case 484:
        return bandwidth / 20 * 242 / size;
    case 996:
    case 1992:
    case 3984:
        return bandwidth / 80 * 996 / size;
    default:
        return 0;
    }
}

const tone_plan& ru_tones(int bandwidth, resource_unit ru)
{
    return shared_table(std::array{ bandwidth, ru.size, ru.index }, [&] {
        if (ru.size > 996) {
            return place(whole_band_tones(80), bandwidth, 0, ru.size / 996);
        }
        const int width = std::min(bandwidth, 80);
        const int count = ru_count(width, ru.size);
        const resource_unit within{ ru.size, (ru.index - 1) % count + 1 };
        return place(narrow_ru(width, within), bandwidth, (ru.index - 1) / count, 1);
    });
}

const tone_plan& eht_tones(int bandwidth)
{
    if (bandwidth < 80) {
        return ru_tones(bandwidth, whole_band(bandwidth));
    }
    return shared_table(bandwidth, [&] {
        const tone_set upper = run_of(3, 498, { 18, 86, 152, 220, 266, 334, 400, 468 });
        return place(mirrored(upper), bandwidth, 0, bandwidth / 80);
    });
}

pilot_rule ru_pilots(int size, int first)
{
    static constexpr std::string_view patterns[] = { "+-", "+++-", "+++--+++" };
    return { { &patterns[size == 26 ? 0 : size <= 106 ? 1 : 2], 1 }, true, first };
}

ru_numbers numbers_of_ru(int size, bool dcm)
{
    struct row {
        int size;
        ru_numbers plain;
        ru_numbers dual;
    };
    static constexpr row rows[] = {
        { 26, { 24, 6, 1, 8, 2 }, { 12, 2, 1, 4, 2 } },
        { 52, { 48, 12, 3, 16, 11 }, { 24, 6, 1, 8, 2 } },
        { 106, { 102, 24, 6, 17, 29 }, { 51, 12, 3, 17, 11 } },
        { 242, { 234, 60, 9, 26, 58 }, { 117, 30, 9, 13, 29 } },
        { 484, { 468, 120, 12, 0, 0 }, { 234, 60, 9, 0, 0 } },
        { 996, { 980, 240, 20, 0, 0 }, { 490, 120, 14, 0, 0 } },
        { 1992, { 1960, 492, 20, 0, 0 }, { 980, 246, 14, 0, 0 } },
        { 3984, { 3920, 984, 20, 0, 0 }, { 1960, 492, 14, 0, 0 } }
    };
    const row* found = std::find_if(
        rows, std::end(rows) - 1, [&](const row& r) { return r.size >= size; });
    return dcm ? found->dual : found->plain;
}

} // namespace gr::wlan
