// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include <gnuradio/wlan/formats/mode_fields.h>
#include <gnuradio/wlan/formats/registry.h>

namespace gr::wlan::test {
namespace {

mode_value any_value_of(const mode_field& field, fuzz_input& input)
{
    constexpr int numbers[] = {
        0, 1, 2, 3, 4, 5, 6, 8, 16, 20, 26, 52, 63, 106, 242, 484
    };
    if (!field.choices.empty()) {
        return input.one_of(field.choices);
    }
    if (std::holds_alternative<bool>(field.get({}))) {
        return input.below(2) == 1;
    }
    return input.one_of(numbers);
}

bool is_sendable(const phy_mode& mode, int antennas)
{
    try {
        mode.validate();
    } catch (const std::invalid_argument&) {
        return false;
    }
    return mode.n_sts() <= antennas;
}

} // namespace

phy_mode fuzz_input::any_mode(int antennas)
{
    const format_info& format = describe(one_of(ppdu_formats()));
    std::vector<const mode_field*> fields;
    for (const mode_field& field : span<const mode_field>(mode_fields()).subspan(3)) {
        // The data would have to suit these two.
        if (field.belongs_to(format.defaults.format) &&
            std::strcmp(field.name, "aggregation") != 0 &&
            std::strcmp(field.name, "eof_padding") != 0) {
            fields.push_back(&field);
        }
    }

    // Some changes are valid only together, so invalid modes lie on the way.
    phy_mode valid = format.defaults;
    phy_mode tried = valid;
    tried.mcs = one_of(format.mcs);
    tried.bandwidth = one_of(format.bandwidths);
    for (int changes = below(8);; --changes) {
        valid = is_sendable(tried, antennas) ? tried : valid;
        if (changes == 0 || fields.empty()) {
            return valid;
        }
        const mode_field& field = *one_of(fields);
        field.set(tried, any_value_of(field, *this));
    }
}

phy_mode fuzz_input::mode()
{
    const int mcs = below(32);
    const int bits = below(256);
    const auto has = [&](mode_bit bit) { return (bits & bit) != 0; };
    const int bandwidth = has(wide_bit) ? 40 : 20;
    if (!has(ht_bit)) {
        return phy_mode::non_ht(mcs % 8, bandwidth);
    }
    return { ppdu_format::ht,
             mcs,
             bandwidth,
             has(ldpc_bit) ? fec_coding::ldpc : fec_coding::bcc,
             has(stbc_bit) && mcs < 24 ? 1 : 0,
             has(short_gi_bit),
             has(smoothing_bit),
             has(aggregation_bit) };
}

octets joined(std::initializer_list<octets> parts)
{
    octets all;
    for (const octets& part : parts) {
        all.insert(all.end(), part.begin(), part.end());
    }
    return all;
}

octets low_octets(std::uint64_t value, int count)
{
    octets all(count);
    std::memcpy(all.data(), &value, count);
    return all;
}

} // namespace gr::wlan::test
