// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/transmit_limits.h"

#include "formats/dmg/dmg_limits.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan {
namespace {

std::optional<upper_limit> evm_limit_of(int n_bpsc, code_rate rate)
{
    static constexpr struct {
        int n_bpsc, denominator;
        double limit;
    } rows[] = { { 1, 2, -5 },   { 1, 4, -8 },   { 2, 2, -10 }, { 2, 4, -13 },
                 { 4, 2, -16 },  { 4, 4, -19 },  { 6, 3, -22 }, { 6, 4, -25 },
                 { 6, 6, -27 },  { 8, 4, -30 },  { 8, 6, -32 }, { 10, 4, -35 },
                 { 10, 6, -35 }, { 12, 4, -38 }, { 12, 6, -38 } };
    for (const auto& row : rows) {
        if (row.n_bpsc == n_bpsc && row.denominator == rate.denominator) {
            return upper_limit{ row.limit, true };
        }
    }
    return std::nullopt;
}

std::optional<flatness_limits> coarse_tone_flatness(int bandwidth)
{
    switch (bandwidth) {
    case 20:
        return flatness_limits{ { { 1, 16 } }, true };
    case 40:
        return flatness_limits{ { { 2, 42 } }, true };
    case 80:
        return flatness_limits{ { { 2, 84 } }, true };
    case 160:
        return flatness_limits{ { { 44, 126 }, { 130, 172 } }, true };
    default:
        return std::nullopt;
    }
}

} // namespace

bool flatness_limits::is_inner(int tone) const
{
    return std::any_of(inner.begin(), inner.end(), [&](const auto& range) {
        return std::abs(tone) >= range.first && std::abs(tone) <= range.second;
    });
}

double spectral_mask::at(double offset) const
{
    offset = std::abs(offset);
    const auto next = std::find_if(
        corners.begin(), corners.end(), [&](const auto& c) { return c.first > offset; });
    if (next == corners.begin()) {
        return next->second;
    }
    const auto& [from, level] = next[-1];
    return next == corners.end()
               ? level
               : level + (next->second - level) * (offset - from) / (next->first - from);
}

transmit_limits common_ofdm_limits(const phy_mode& mode, double frequency)
{
    const double width = 1e6 * mode.bandwidth;
    const double tolerance = is_2g4(frequency) ? 25 : 20;
    transmit_limits limits;
    limits.evm = evm_limit_of(mode.n_bpsc(), mode.rate());
    limits.leakage = { -10 * std::log10(mode.n_tone()), false }; // The mean tone.
    limits.carrier_ppm = { tolerance, frequency > 4.9e9 && frequency < 5.925e9 };
    limits.clock_ppm = { tolerance, false };
    limits.flatness = coarse_tone_flatness(mode.bandwidth);
    limits.mask = { { { width / 2 - 1e6, 0 },
                      { width / 2 + 1e6, -20 },
                      { width, -28 },
                      { 1.5 * width, -40 } },
                    true };
    return limits;
}

transmit_limits limits_of(const phy_mode& mode, double frequency)
{
    switch (mode.format) {
    case ppdu_format::non_ht:
        return non_ht_limits(mode, frequency);
    case ppdu_format::ht:
        return ht_limits(mode, frequency);
    case ppdu_format::vht:
        return common_ofdm_limits(mode, frequency);
    case ppdu_format::dmg:
    case ppdu_format::edmg:
        return dmg::dmg_limits(mode);
    case ppdu_format::he:
    case ppdu_format::eht:
        return he_limits(mode, frequency);
    case ppdu_format::dsss:
        return dsss_limits();
    }
    return {};
}

} // namespace gr::wlan
