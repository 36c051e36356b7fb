// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/bit_order.h"

#include <mutex>

namespace gr::wlan {
namespace {

//! Where the interleaver moves bit \p k of a stream's symbol.
int interleaved_position(int k, const phy_mode& mode, int stream)
{
    const int size = mode.n_sd() * mode.n_bpsc();
    const int s = mode.parser_bits();
    const bool wide = mode.bandwidth == 40;
    const int n_col = !mode.is_ht() ? 16 : wide ? 18 : 13;
    const int n_rot = wide ? 29 : 11;
    constexpr int rotations[] = { 0, 2, 1, 3 };

    const int i = size / n_col * (k % n_col) + k / n_col;
    const int j = s * (i / s) + (i + size - n_col * i / size) % s;
    return (j + size - rotations[stream] * n_rot * mode.n_bpsc()) % size;
}

std::vector<std::uint16_t> make_order(const phy_mode& mode, int stream)
{
    const int s = mode.parser_bits();
    std::vector<std::uint16_t> order(mode.n_sd() * mode.n_bpsc());
    for (int k = 0; k < static_cast<int>(order.size()); ++k) {
        const int position =
            mode.coding == fec_coding::bcc ? interleaved_position(k, mode, stream) : k;
        order[position] = (k / s * mode.n_ss() + stream) * s + k % s;
    }
    return order;
}

} // namespace

const std::vector<std::uint16_t>& bit_order(const phy_mode& mode, int stream)
{
    struct entry {
        std::once_flag made;
        std::vector<std::uint16_t> order;
    };
    static entry tables[3][2][32][4];
    const int plan = mode.is_ht() ? mode.bandwidth / 20 : 0;
    entry& found = tables[plan][static_cast<int>(mode.coding)][mode.mcs][stream];
    std::call_once(found.made, [&] { found.order = make_order(mode, stream); });
    return found.order;
}

} // namespace gr::wlan
