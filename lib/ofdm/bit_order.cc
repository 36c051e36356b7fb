// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/bit_order.h"

#include "base/shared_table.h"

#include <algorithm>
#include <array>

namespace gr::wlan {
namespace {

//! Where the interleaver moves bit \p k of a stream's symbol: IEEE
//! 802.11-2020 19.3.11.8.3.
int interleaved_position(int k, const bit_order_rule& rule, int stream)
{
    constexpr std::array<int, 4> rotations = { 0, 2, 1, 3 };
    const int size = rule.n_sd * rule.n_bpsc;
    const int s = std::max(1, rule.n_bpsc / 2);
    const int i = size / rule.n_col * (k % rule.n_col) + k / rule.n_col;
    const int j = s * (i / s) + (i + size - rule.n_col * i / size) % s;
    return (j + size - rotations.at(stream) * rule.n_rot * rule.n_bpsc) % size;
}

bit_order make_order(const bit_order_rule& rule)
{
    const int size = rule.n_sd * rule.n_bpsc;
    const int s = std::max(1, rule.n_bpsc / 2);
    bit_order order{ rule.n_bpsc, size * rule.n_ss, false, {} };
    for (int stream = 0; stream < rule.n_ss; ++stream) {
        std::vector<std::uint32_t>& table = order.streams.emplace_back(size);
        for (int k = 0; k < size; ++k) {
            const int position =
                rule.n_col > 0 ? interleaved_position(k, rule, stream) : k;
            table[position] = (k / s * rule.n_ss + stream) * s + k % s;
        }
    }
    order.in_order = rule.n_ss == 1 &&
                     std::is_sorted(order.streams[0].begin(), order.streams[0].end());
    return order;
}

} // namespace

const bit_order& bit_order_for(const bit_order_rule& rule)
{
    const std::array key = { rule.n_sd, rule.n_bpsc, rule.n_ss, rule.n_col, rule.n_rot };
    return shared_table(key, [&] { return make_order(rule); });
}

} // namespace gr::wlan
