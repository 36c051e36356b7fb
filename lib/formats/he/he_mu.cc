// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_mu.h"

#include "base/checks.h"
#include "formats/he/he_reception.h"
#include "formats/signal_symbols.h"

namespace gr::wlan {
namespace {

//! HE-SIG-A gives the number of HE-SIG-B symbols. This value means "16 or more".
constexpr int most_counted_symbols = 16;

signal_format sig_b_format(int mcs, bool dcm)
{
    check_range("the MCS of HE-SIG-B", mcs, 0, 5);
    if (dcm && mcs % 3 == 2) {
        refuse("HE-SIG-B has DCM only at MCS 0, 1, 3 and 4, not at ", mcs);
    }
    return { common_header_symbols, mcs, dcm };
}

//! What HE-SIG-A says of all users.
phy_mode common_mode(std::uint64_t bits)
{
    phy_mode mode{ ppdu_format::he, 0, 20 << bit_field(bits, 15, 2) };
    mode.uplink = bit_field(bits, 0, 1) == 1;
    mode.bss_color = bit_field(bits, 5, 6);
    std::tie(mode.ltf, mode.guard_ns) = mu_ltf_and_guard[bit_field(bits, 23, 2)];
    mode.midamble = bit_field(bits, 25, 1) * 10 << bit_field(bits, 36, 1);
    mode.stbc = bit_field(bits, 38, 1);
    mode.aggregation = true;
    return mode;
}

packet_plan plan_with_headers(const he_packet& packet,
                              std::uint64_t sig_a,
                              span<const signal_blocks> channels,
                              const signal_format& format,
                              int n_symbols)
{
    return he_plan(packet,
                   { { "HE-SIG-A", encode_blocks(signal_blocks().add(sig_a, 42), {}, 2) },
                     { "HE-SIG-B", sig_b_symbols(channels, format, n_symbols) } },
                   1);
}

//! The RUs of the user fields in each content channel.
using channel_units = std::vector<std::vector<resource_unit>>;

std::optional<channel_units> read_allocation(const received_headers& headers,
                                             const signal_format& format,
                                             int bandwidth)
{
    const int n_channels = content_channels(bandwidth);
    ru_allocation allocation{ std::vector<int>(bandwidth / 20) };
    channel_units units;
    for (int channel = 0; channel < n_channels; ++channel) {
        const signal_blocks blocks = decode_blocks(
            headers, format, common_block_bits(bandwidth), channel, n_channels);
        auto fields = read_common_block(blocks, channel, allocation)
                          ? user_fields(allocation, channel)
                          : std::nullopt;
        if (!fields) {
            return std::nullopt;
        }
        units.push_back(std::move(*fields));
    }
    return units;
}

bool has_mu_mimo(const channel_units& units, int bandwidth)
{
    std::vector<resource_unit> all = units[0];
    if (units.size() > 1) {
        all.insert(all.end(), units[1].begin(), units[1].end());
    }
    return overlap(bandwidth, all);
}

int lowest_tone(const phy_mode& user)
{
    return ru_tones(user.bandwidth, ru_of(user)).used.front();
}

} // namespace

std::uint64_t mu_sig_a_bits(const he_packet& packet,
                            const signal_format& sig_b,
                            bool compressed,
                            int count)
{
    const phy_mode& mode = packet.mode();
    return at_bit(0, mode.uplink) | at_bit(1, sig_b.mcs) | at_bit(4, sig_b.dcm) |
           at_bit(5, mode.bss_color) | at_bit(15, width_code(mode.bandwidth)) |
           at_bit(18, std::min(count, most_counted_symbols) - 1) |
           at_bit(22, compressed) |
           at_bit(23, ltf_and_guard_code(mode, mu_ltf_and_guard)) |
           at_bit(25, mode.midamble > 0) | at_bit(26, packet.txop) |
           at_bit(33, 1) /* reserved */ | at_bit(34, ltf_count_code(packet.n_ltf)) |
           at_bit(36, mode.midamble == 20) | at_bit(37, packet.extra_segment) |
           at_bit(38, mode.stbc) | at_bit(39, packet.extent.a % 4) |
           at_bit(41, packet.disambiguity());
}

packet_plan mu_plan(const he_packet& packet, sig_b_choice choice)
{
    const int bandwidth = packet.mode().bandwidth;
    const signal_format format = sig_b_format(choice.mcs, choice.dcm);
    std::vector<signal_blocks> channels(content_channels(bandwidth));
    // No allocation code has a 160 MHz RU, so that needs the compressed HE-SIG-B.
    const bool compressed = packet.mode().ru_size > 996;
    std::vector<resource_unit> units;
    std::transform(packet.users.begin(), packet.users.end(), back_inserter(units), ru_of);
    if (choice.allocation.codes.empty() && !compressed) {
        choice.allocation = allocation_for(bandwidth, units);
    }
    int n_symbols = 1;
    for (int channel = 0; channel < content_channels(bandwidth); ++channel) {
        std::vector<std::uint32_t> fields;
        if (compressed) {
            fields.resize(channel == 0 ? 1 : 0, user_field(packet.mode()));
        } else {
            add_common_block(choice.allocation, channel, channels[channel]);
            const auto named = user_fields(choice.allocation, channel).value();
            for (const resource_unit ru : named) {
                const auto found = std::find(units.begin(), units.end(), ru);
                fields.push_back(found == units.end()
                                     ? no_station
                                     : user_field(packet.users[found - units.begin()]));
            }
        }
        add_user_blocks(fields, channels[channel]);
        const int n_bits = static_cast<int>(channels[channel].bits().size);
        n_symbols = std::max(n_symbols, format.symbols_for(n_bits));
    }
    const std::uint64_t sig_a =
        mu_sig_a_bits(packet, format, compressed, compressed ? 1 : n_symbols);
    return plan_with_headers(packet, sig_a, channels, format, n_symbols);
}

header_verdict read_mu_headers(const received_headers& headers, std::uint64_t bits)
{
    const auto flag = [&](int bit) { return bit_field(bits, bit, 1) == 1; };
    check_range("the reserved bit", bit_field(bits, 33, 1), 1, 1);
    const signal_format format = sig_b_format(bit_field(bits, 1, 3), flag(4));
    he_packet packet{ {}, coded_ltf_count(bit_field(bits, 34, flag(25) ? 2 : 3)), {} };
    const phy_mode common = common_mode(bits);
    const bool compressed = flag(22);
    const int count = bit_field(bits, 18, 4) + 1;
    if (flag(17) || (compressed && count > 1)) {
        return { 0, loss::unsupported }; // Punctured, or MU-MIMO.
    }
    if (common.bandwidth > headers.bandwidth) {
        return { 0, loss::too_wide };
    }

    const int n_read = static_cast<int>(headers.symbols.size()) - common_header_symbols;
    const auto ask_for = [&](int n_symbols) {
        return more_he_symbols(common_header_symbols + n_symbols, format.mcs == 0);
    };
    const int first_user_bit = compressed ? 0 : common_block_bits(common.bandwidth);
    std::optional<channel_units> units =
        channel_units{ { whole_band(common.bandwidth) } };
    units->resize(content_channels(common.bandwidth));
    if (!compressed) {
        if (n_read < format.symbols_for(first_user_bit)) {
            return ask_for(format.symbols_for(first_user_bit));
        }
        units = read_allocation(headers, format, common.bandwidth);
    }
    if (!units) {
        return { 0, loss::bad_header };
    }
    if (has_mu_mimo(*units, common.bandwidth)) {
        return { 0, loss::unsupported };
    }
    const std::size_t most_users = std::max(units->front().size(), units->back().size());
    const int needed = format.symbols_for(first_user_bit + user_block_bits(most_users));
    if (!compressed && count < most_counted_symbols && needed > count) {
        return { 0, loss::bad_header };
    }
    if (n_read < needed) {
        return ask_for(needed);
    }

    const int n_channels = content_channels(common.bandwidth);
    std::vector<signal_blocks> channels(n_channels);
    for (int channel = 0; channel < n_channels; ++channel) {
        const std::vector<resource_unit>& own = (*units)[channel];
        if (const int n_bits = first_user_bit + user_block_bits(own.size()); n_bits > 0) {
            channels[channel] =
                decode_blocks(headers, format, n_bits, channel, n_channels);
        }
        const auto fields =
            read_user_blocks(channels[channel], first_user_bit, own.size());
        if (!fields) {
            return { 0, loss::bad_header };
        }
        for (std::size_t i = 0; i < own.size(); ++i) {
            if (const phy_mode user = user_of_field((*fields)[i], own[i], common);
                user.sta_id != no_station) {
                user.validate();
                packet.users.push_back(user);
            }
        }
    }
    check_range("the number of users", packet.users.size(), 1, ru_count(160, 26));
    std::sort(packet.users.begin(), packet.users.end(), [](const auto& a, const auto& b) {
        return lowest_tone(a) < lowest_tone(b);
    });
    const int n_symbols = std::max(needed, count);
    packet.extent.a = coded_padding_factor(bit_field(bits, 39, 2));
    packet.extra_segment = flag(37);
    packet.fit_to(headers.l_length, common_header_symbols + n_symbols, flag(41));
    check_range("N_SYM", packet.extent.n_sym, 1, std::numeric_limits<int>::max());
    return accept_he_plan(plan_with_headers(packet, bits, channels, format, n_symbols));
}

} // namespace gr::wlan
