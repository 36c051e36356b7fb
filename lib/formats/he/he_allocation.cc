// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_allocation.h"

#include <algorithm>

namespace gr::wlan {
namespace {

constexpr int empty_242 = 113, rest_of_484 = 114, rest_of_996 = 115;
constexpr int whole_242 = 192, whole_484 = 200, whole_996 = 208, first_reserved = 216;

//! The user fields of one code, with RUs numbered within its 20 MHz.
std::optional<std::vector<resource_unit>> expand_code(int code)
{
    std::vector<resource_unit> fields;
    // The two lowest bits of `wide` say which quarters have one RU of 52 tones, not two
    // of 26.
    const auto small = [&](int half, int wide) {
        for (const int quarter : { 2 * half, 2 * half + 1 }) {
            if ((wide >> (1 - quarter % 2) & 1) != 0) {
                fields.push_back({ 52, quarter + 1 });
            } else {
                fields.push_back({ 26, 2 * quarter + half + 1 });
                fields.push_back({ 26, 2 * quarter + half + 2 });
            }
        }
    };
    const auto shared = [&](resource_unit ru, int more_users) {
        fields.insert(fields.end(), more_users + 1, ru);
    };
    const auto centre = [&] { fields.push_back({ 26, 5 }); };
    if (code < 16) {
        small(0, code >> 2), centre(), small(1, code);
    } else if (code < 24) {
        small(0, 3), shared({ 106, 2 }, code & 7);
    } else if (code < 32) {
        shared({ 106, 1 }, code & 7), small(1, 3);
    } else if (code < 64) {
        small(0, code >> 3), centre(), shared({ 106, 2 }, code & 7);
    } else if (code < 96) {
        shared({ 106, 1 }, code & 7), centre(), small(1, code >> 3);
    } else if (code < 112) {
        shared({ 106, 1 }, code >> 2 & 3), shared({ 106, 2 }, code & 3);
    } else if (code == 112) {
        small(0, 3), small(1, 3);
    } else if (code >= 128 && code < whole_242) {
        shared({ 106, 1 }, code >> 3 & 7), centre(), shared({ 106, 2 }, code & 7);
    } else if (code >= whole_242 && code < first_reserved) {
        shared({ code < whole_484 ? 242 : code < whole_996 ? 484 : 996 }, code & 7);
    } else if (code > rest_of_996) {
        return std::nullopt;
    }
    return fields;
}

//! The user fields of the \p code of 20 MHz number \p part.
std::optional<std::vector<resource_unit>> fields_of_part(int code, int part)
{
    auto fields = expand_code(code);
    for (std::size_t i = 0; fields && i < fields->size(); ++i) {
        resource_unit& ru = (*fields)[i];
        // The RUs below it include those at the centres of 80 MHz.
        ru.index +=
            ru.size == 26 ? 9 * part + (part + 2) / 4 : ru_count(20 * part, ru.size);
    }
    return fields;
}

bool contains(span<const resource_unit> units, resource_unit ru)
{
    return std::find(units.begin(), units.end(), ru) != units.end();
}

int code_for_part(span<const resource_unit> units, int part)
{
    if (contains(units, { 996, part / 4 + 1 })) {
        return part % 4 == 0 ? whole_996 : rest_of_996;
    }
    if (contains(units, { 484, part / 2 + 1 })) {
        return part % 2 == 0 ? whole_484 : rest_of_484;
    }
    int best = empty_242;
    std::pair<int, int> best_score; // The units covered, and then the fewest fields.
    for (int code = 0; code <= whole_242; ++code) {
        const auto fields = fields_of_part(code, part);
        if (!fields ||
            std::adjacent_find(fields->begin(), fields->end()) != fields->end()) {
            continue;
        }
        const auto covered = std::count_if(
            fields->begin(), fields->end(), [&](auto ru) { return contains(units, ru); });
        const std::pair<int, int> score(covered, -static_cast<int>(fields->size()));
        if (score > best_score) {
            best_score = score;
            best = code;
        }
    }
    return best;
}

} // namespace

std::array<bool, 2> used_centres(span<const resource_unit> units)
{
    return { contains(units, centre_of_80(0)), contains(units, centre_of_80(1)) };
}

ru_allocation repeated_allocation(int bandwidth, int code)
{
    ru_allocation allocation;
    for (int part = 0; part < bandwidth / 20; ++part) {
        allocation.codes.push_back(code == whole_484 && part % 2 != 0   ? rest_of_484
                                   : code == whole_996 && part % 4 != 0 ? rest_of_996
                                                                        : code);
    }
    return allocation;
}

std::optional<std::vector<resource_unit>> user_fields(const ru_allocation& allocation,
                                                      int channel)
{
    const int bandwidth = allocation.bandwidth();
    std::vector<resource_unit> all;
    for (int part = channel; part < bandwidth / 20; part += 2) {
        const auto fields = fields_of_part(allocation.codes[part], part);
        if (!fields ||
            (!fields->empty() && ru_count(bandwidth, fields->at(0).size) == 0)) {
            return std::nullopt;
        }
        all.insert(all.end(), fields->begin(), fields->end());
    }
    if (channel < bandwidth / 80 && allocation.centre.at(channel)) {
        all.push_back(centre_of_80(channel));
    }
    return all;
}

bool overlap(int bandwidth, span<const resource_unit> units)
{
    std::vector<bool> taken(ru_tones(bandwidth, whole_band(bandwidth)).size);
    for (const resource_unit ru : units) {
        for (const int tone : ru_tones(bandwidth, ru).used) {
            if (taken[tone]) {
                return true;
            }
            taken[tone] = true;
        }
    }
    return false;
}

ru_allocation allocation_for(int bandwidth, span<const resource_unit> units)
{
    ru_allocation allocation;
    for (int part = 0; part < bandwidth / 20; ++part) {
        allocation.codes.push_back(code_for_part(units, part));
    }
    allocation.centre = used_centres(units);
    return allocation;
}

} // namespace gr::wlan
