// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_sig_b.h"

#include "formats/signal_symbols.h"

namespace gr::wlan {
namespace {

constexpr int user_field_bits = 21;

int codes_in_channel(int bandwidth) { return std::max(1, bandwidth / 40); }

} // namespace

int common_block_bits(int bandwidth)
{
    return 8 * codes_in_channel(bandwidth) + (bandwidth >= 80 ? 1 : 0) + block_check_bits;
}

int user_block_bits(std::size_t n_users)
{
    return static_cast<int>(n_users * user_field_bits +
                            (n_users + 1) / 2 * block_check_bits);
}

void add_common_block(const ru_allocation& allocation, int channel, signal_blocks& blocks)
{
    const int bandwidth = allocation.bandwidth();
    const int count = codes_in_channel(bandwidth);
    std::uint64_t bits =
        at_bit(8 * count, allocation.centre.at(channel * bandwidth / 160));
    for (int i = 0; i < count; ++i) {
        bits |= at_bit(8 * i, allocation.codes[2 * i + channel]);
    }
    blocks.add(bits, common_block_bits(bandwidth) - block_check_bits);
}

bool read_common_block(const signal_blocks& blocks,
                       int channel,
                       ru_allocation& allocation)
{
    const int bandwidth = allocation.bandwidth();
    const int count = codes_in_channel(bandwidth);
    const auto bits = blocks.read(0, common_block_bits(bandwidth) - block_check_bits);
    if (!bits) {
        return false;
    }
    for (int i = 0; i < count; ++i) {
        allocation.codes[2 * i + channel] = bit_field(*bits, 8 * i, 8);
    }
    if (channel < bandwidth / 80) {
        allocation.centre.at(channel) = bit_field(*bits, 8 * count, 1) == 1;
    }
    return true;
}

void add_user_blocks(span<const std::uint32_t> fields, signal_blocks& blocks)
{
    for (std::size_t i = 0; i < fields.size(); i += 2) {
        if (i + 1 < fields.size()) {
            blocks.add(fields[i] | at_bit(user_field_bits, fields[i + 1]),
                       2 * user_field_bits);
        } else {
            blocks.add(fields[i], user_field_bits);
        }
    }
}

std::optional<std::vector<std::uint32_t>>
read_user_blocks(const signal_blocks& blocks, int first, std::size_t count)
{
    std::vector<std::uint32_t> fields;
    while (fields.size() < count) {
        const int in_block = count - fields.size() == 1 ? 1 : 2;
        const auto bits = blocks.read(first + user_block_bits(fields.size()),
                                      in_block * user_field_bits);
        if (!bits) {
            return std::nullopt;
        }
        for (int i = 0; i < in_block; ++i) {
            fields.push_back(bit_field(*bits, i * user_field_bits, user_field_bits));
        }
    }
    return fields;
}

std::vector<spectrum> sig_b_symbols(span<const signal_blocks> channels,
                                    const signal_format& format,
                                    int n_symbols)
{
    std::vector<spectrum> sig_b(n_symbols);
    for (const signal_blocks& blocks : channels) {
        auto whole = sig_b.begin();
        for (const spectrum& tones : encode_blocks(blocks, format, n_symbols)) {
            whole->insert(whole->end(), tones.begin(), tones.end());
            ++whole;
        }
    }
    return sig_b;
}

std::uint32_t user_field(const phy_mode& user)
{
    return at_bit(0, user.sta_id) | at_bit(11, user.n_sts() - 1) | at_bit(15, user.mcs) |
           at_bit(19, user.dcm) | at_bit(20, user.coding == fec_coding::ldpc);
}

phy_mode user_of_field(std::uint32_t field, resource_unit ru, const phy_mode& common)
{
    phy_mode user = common;
    user.ru_size = ru.size;
    user.ru_index = ru.index;
    user.sta_id = bit_field(field, 0, 11);
    user.streams = bit_field(field, 11, 3) + 1 - common.stbc;
    user.mcs = bit_field(field, 15, 4);
    user.dcm = bit_field(field, 19, 1) == 1;
    user.coding = bit_field(field, 20, 1) == 1 ? fec_coding::ldpc : fec_coding::bcc;
    return user;
}

} // namespace gr::wlan
