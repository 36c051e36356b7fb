// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/he/ofdma_packet.h>

#include "base/checks.h"
#include "formats/framing.h"
#include "formats/he/he_mu.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/mode_fields.h>

namespace gr::wlan {
namespace {

//! The RUs that the codes name, which may leave the centre of each 80 MHz free.
std::vector<resource_unit> coded_units(const ru_allocation& allocation)
{
    std::vector<resource_unit> units;
    for (int channel = 0; channel < content_channels(allocation.bandwidth()); ++channel) {
        const auto fields = user_fields(allocation, channel);
        if (!fields) {
            refuse(
                "allocation has a code that is reserved, or is that of an RU wider than ",
                allocation.bandwidth(),
                " MHz");
        }
        units.insert(units.end(), fields->begin(), fields->end());
    }
    if (overlap(allocation.bandwidth(), units)) {
        refuse(
            "allocation gives some tones to several users, which needs MU-MIMO. For one "
            "user on 484 tones give 200 and 114, and on 996 give 208 and three times "
            "115");
    }
    return units;
}

ru_allocation allocation_of(int bandwidth, const std::vector<int>& codes)
{
    phy_mode{ ppdu_format::he, 0, bandwidth }.validate();
    for (const int code : codes) {
        check_range("an allocation code", code, 0, 255);
    }
    if (codes.size() == 1) {
        return repeated_allocation(bandwidth, codes[0]);
    }
    check_size("allocation", codes.size(), bandwidth / 20, "codes");
    return { codes };
}

void check_shared_fields(const phy_mode& user, const phy_mode& first)
{
    for (const char* name : { "bandwidth",
                              "stbc",
                              "guard_ns",
                              "ltf",
                              "midamble",
                              "padding_us",
                              "bss_color",
                              "uplink" }) {
        if (const mode_field& field = find_mode_field(name);
            field.get(user) != field.get(first)) {
            refuse("the users of one packet must all have the same ", name);
        }
    }
}

void check_user(const ofdma_user& user, const phy_mode& first)
{
    if (user.mode.format != ppdu_format::he) {
        refuse("format is \"", to_string(user.mode.format), "\", but OFDMA needs \"he\"");
    }
    if (user.mode.ru_size == 0) {
        refuse("ru_size is 0, but without an allocation each user must name its RU");
    }
    user.mode.validate(static_cast<std::int64_t>(user.psdu.size()));
    validate_seed(user.seed);
    check_shared_fields(user.mode, first);
}

//! The allocation with these \p codes, and the centre RUs that the \p units need.
ru_allocation allocation_with(int bandwidth,
                              const std::vector<int>& codes,
                              span<const resource_unit> units)
{
    ru_allocation allocation = allocation_of(bandwidth, codes);
    allocation.centre = used_centres(units);
    const std::vector<resource_unit> offered = coded_units(allocation);
    for (const resource_unit ru : units) {
        if (std::find(offered.begin(), offered.end(), ru) == offered.end()) {
            refuse("allocation has no RU of ", ru.size, " tones with index ", ru.index);
        }
    }
    return allocation;
}

} // namespace

std::vector<std::pair<int, int>>
allocated_units(int bandwidth, const std::vector<int>& allocation, int n_users)
{
    std::vector<resource_unit> units = coded_units(allocation_of(bandwidth, allocation));
    for (int part = 0; part < bandwidth / 80 && static_cast<int>(units.size()) < n_users;
         ++part) {
        units.push_back(centre_of_80(part));
        if (overlap(bandwidth, units)) {
            units.pop_back();
        }
    }
    if (static_cast<int>(units.size()) < n_users) {
        refuse("there are ",
               n_users,
               " users, but the allocation has room for ",
               units.size());
    }
    std::sort(units.begin(), units.end(), [&](resource_unit a, resource_unit b) {
        return ru_tones(bandwidth, a).used[0] < ru_tones(bandwidth, b).used[0];
    });
    std::vector<std::pair<int, int>> pairs;
    pairs.reserve(units.size());
    for (const resource_unit ru : units) {
        pairs.emplace_back(ru.size, ru.index);
    }
    return pairs;
}

ofdma_packet::ofdma_packet(std::vector<ofdma_user> users, const ofdma_options& options)
    : d_users(std::move(users))
{
    if (d_users.empty()) {
        refuse("there are no users, but a packet needs at least one");
    }
    std::vector<phy_mode> modes;
    std::vector<int> lengths;
    std::vector<resource_unit> units;
    for (const ofdma_user& user : d_users) {
        try {
            check_user(user, d_users[0].mode);
        } catch (const std::invalid_argument& error) {
            refuse("the user with sta_id ", user.mode.sta_id, ": ", error.what());
        }
        modes.push_back(user.mode);
        lengths.push_back(static_cast<int>(user.psdu.size()));
        units.push_back(ru_of(user.mode));
    }
    const int bandwidth = modes[0].bandwidth;
    if (overlap(bandwidth, units)) {
        refuse("the RUs of two users overlap");
    }
    sig_b_choice choice{ {}, options.sig_b_mcs, options.sig_b_dcm };
    if (!options.allocation.empty()) {
        choice.allocation = allocation_with(bandwidth, options.allocation, units);
    }
    d_plan = std::make_shared<const packet_plan>(
        mu_plan(he_packet::for_data(std::move(modes), lengths), choice));
}

const phy_mode& ofdma_packet::mode() const
{
    return std::max_element(d_users.begin(),
                            d_users.end(),
                            [](const auto& a, const auto& b) {
                                return a.mode.streams < b.mode.streams;
                            })
        ->mode;
}

std::vector<packed_bits> ofdma_packet::encode() const
{
    data_encoder encoder;
    std::vector<std::uint8_t> buffer;
    std::vector<packed_bits> coded;
    coded.reserve(d_users.size());
    for (const ofdma_user& user : d_users) {
        const data_sizes& sizes = d_plan->users[coded.size()].sizes;
        coded.push_back(encoder.encode_field(
            framed_psdu(user.psdu, user.mode, sizes, buffer), sizes, user.seed));
    }
    return coded;
}

} // namespace gr::wlan
