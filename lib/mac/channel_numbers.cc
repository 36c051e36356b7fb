// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/mac/channel_numbers.h>

#include "base/checks.h"
#include "base/choices.h"

#include <cmath>
#include <optional>

namespace gr::wlan {
namespace {

//! Channel n of a band is centred on origin + spacing * n MHz.
struct band_plan {
    double band;
    int first, last;
    int origin, spacing;

    bool holds(int channel) const { return channel >= first && channel <= last; }

    //! 6 GHz numbers its 20 MHz channels in fours.
    bool is_primary(int channel) const
    {
        return band != 6 || channel % 4 == 1 || channel == 2;
    }

    double centre(int channel) const
    {
        if (band == 2.4 && channel == 14) {
            return 2484e6;
        }
        return band == 6 && channel == 2 ? 5935e6 : 1e6 * (origin + spacing * channel);
    }
};

//! In the order in which a bare number is looked up.
constexpr band_plan band_plans[] = {
    { 2.4, 1, 14, 2407, 5 },    { 5, 32, 177, 5000, 5 }, { 5.9, 171, 184, 5000, 5 },
    { 4.9, 182, 196, 4000, 5 }, { 6, 1, 233, 5950, 5 },  { 60, 1, 6, 56160, 2160 }
};

//! 20 MHz channels that are bonded in aligned groups, counting from the first.
struct bonding_run {
    double band;
    int first, last;
    int narrowest, widest;
};

constexpr bonding_run bonding_runs[] = {
    { 4.9, 184, 196, 40, 40 },
    { 5, 36, 64, 40, 160 },
    { 5, 100, 144, 40, 160 },
    { 5, 149, 177, 40, 160 },
    { 5.9, 173, 177, 40, 40 },
    { 6, 1, 233, 40, 320 },  // At 320 MHz, these are the 320-1 channels,
    { 6, 33, 233, 320, 320 } // and these 320-2.
};

const band_plan& band_plan_for(int channel, double band)
{
    for (const band_plan& plan : band_plans) {
        if (band == 0 && plan.band < 6 && plan.holds(channel)) {
            return plan;
        }
        if (band == plan.band) {
            if (!plan.holds(channel)) {
                refuse("channel is ",
                       channel,
                       ", but must be ",
                       plan.first,
                       " to ",
                       plan.last,
                       " in the ",
                       band,
                       " GHz band");
            }
            return plan;
        }
    }
    if (band != 0) {
        refuse("band is ", band, ", but must be 2.4, 4.9, 5, 5.9, 6 or 60, in GHz");
    }
    refuse("channel is ",
           channel,
           ", but must be 1 to 14, or 32 to 196; for 6 GHz, name the band");
}

//! The number of the centre of a wide channel, if there is one on that side.
std::optional<int>
bonded_centre(const band_plan& plan, int channel, int bandwidth, secondary_side side)
{
    const auto suits = [&](int centre) {
        return side == secondary_side::usual || centre == channel ||
               (side == secondary_side::above) == (centre > channel);
    };
    if (plan.band == 2.4) {
        const int usual = channel <= 7 ? channel + 2 : channel - 2;
        const int centre = suits(usual) ? usual : 2 * channel - usual;
        const bool fits = bandwidth == 40 && channel <= 13 && centre >= 3 && centre <= 11;
        return fits ? std::optional(centre) : std::nullopt;
    }
    const int numbers = bandwidth / 5;
    for (const bonding_run& run : bonding_runs) {
        if (run.band != plan.band || channel < run.first || bandwidth < run.narrowest ||
            bandwidth > run.widest) {
            continue;
        }
        const int lowest = channel - (channel - run.first) % numbers;
        const int centre = lowest + numbers / 2 - 2;
        const bool is_named = (channel - lowest) % 4 == 0 || channel == centre;
        if (is_named && lowest + numbers - 4 <= run.last && suits(centre)) {
            return centre;
        }
    }
    return std::nullopt;
}

} // namespace

secondary_side parse_secondary(const std::string& text)
{
    return parse_choice<secondary_side>(
        "secondary",
        text,
        { { "above", secondary_side::above }, { "below", secondary_side::below } });
}

double
channel_frequency(int channel, int bandwidth, double band, secondary_side secondary)
{
    const bool is_narrow = bandwidth == 5 || bandwidth == 10 || bandwidth == 20;
    const bool is_bonded =
        bandwidth == 40 || bandwidth == 80 || bandwidth == 160 || bandwidth == 320;
    if (!is_narrow && !is_bonded && bandwidth != 2160) {
        refuse("bandwidth is ",
               bandwidth,
               ", but must be 5, 10, 20, 40, 80, 160, 320 or 2160 MHz");
    }
    if (band == 0 && bandwidth >= 320) {
        band = bandwidth == 320 ? 6 : 60;
    }
    const band_plan& plan = band_plan_for(channel, band);
    if (!is_bonded && (plan.band == 60 || is_narrow)) {
        if (secondary != secondary_side::usual) {
            refuse("a channel of ", bandwidth, " MHz has no secondary half");
        }
        if (!plan.is_primary(channel)) {
            refuse(
                "channel is ", channel, ", but must be 2, or 1, 5, 9 and so on at 6 GHz");
        }
        return plan.centre(channel);
    }
    const auto centre = bonded_centre(plan, channel, bandwidth, secondary);
    if (!centre) {
        constexpr const char* sides[] = { "",
                                          " with the secondary half above",
                                          " with the secondary half below" };
        refuse("channel ",
               channel,
               " of the ",
               plan.band,
               " GHz band is the primary of no channel of ",
               bandwidth,
               " MHz",
               sides[static_cast<int>(secondary)]);
    }
    return plan.centre(*centre);
}

channel_number nearest_channel(double frequency)
{
    if (!std::isfinite(frequency)) {
        refuse("frequency is ", frequency, ", but must be a number of Hz");
    }
    channel_number nearest{ 1, 2.4 };
    double least = INFINITY;
    for (const band_plan& plan : band_plans) {
        for (int channel = plan.first; channel <= plan.last; ++channel) {
            const double distance = std::abs(plan.centre(channel) - frequency);
            if (plan.is_primary(channel) && distance < least) {
                nearest = { channel, plan.band };
                least = distance;
            }
        }
    }
    return nearest;
}

} // namespace gr::wlan
