// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_layout.h"

#include "base/checks.h"
#include "coding/shares.h"
#include "formats/dmg/unconfirmed.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::dmg {
namespace {

//! The EDMG MCS with the modulation and code rate of \p mode.
int as_edmg_mcs(const phy_mode& mode)
{
    constexpr int plain[] = { 1, 1, 2, 3, 4, 5, 7, 8, 9, 10, 12, 13, 14 };
    constexpr int above_12[] = { 14, 15, 16, 18, 19, 20, 21 };
    if (is_edmg(mode)) {
        return std::clamp(mode.mcs, 1, 21);
    }
    if (mode.extended_mcs != 0) {
        return mode.mcs == 9 ? 11 : above_12[std::clamp(mode.extended_mcs, 0, 6)];
    }
    return plain[std::clamp(mode.mcs, 0, 12)];
}

} // namespace

phy_mode dmg_mode(int mcs, int extended_mcs)
{
    phy_mode mode{ ppdu_format::dmg, mcs, channel_width };
    mode.extended_mcs = extended_mcs;
    return mode;
}

phy_mode edmg_sc_mode(int mcs) { return { ppdu_format::edmg, mcs, channel_width }; }

sc_coding::sc_coding(const phy_mode& mode)
{
    constexpr code_rate rates[] = { { 1, 2 }, { 5, 8 }, { 3, 4 }, { 13, 16 }, { 7, 8 } };
    const int mcs = as_edmg_mcs(mode);
    const int row = std::max(0, mcs - 2);
    const bool punctured = row % 5 == 4;
    n_bpsc = std::max(1, row / 5 * 2);
    rate = rates[row % 5];
    repeated = mcs == 1;
    n = mode.long_ldpc ? 1344 : 672;
    k = punctured ? n * 13 / 16 : n * rate.numerator / rate.denominator;
    n_data = repeated ? k / 2 : k;
    n_punctured = punctured ? n / 14 : 0;
    n_symbols = block_chips - static_cast<int>(guard_chips(mode.guard).size());
    if (is_edmg(mode) && n_bpsc == 6) {
        interleaver_rows = mode.long_ldpc ? 2 : 4;
    }
}

ldpc_code sc_coding::code() const
{
    return ldpc_code::dmg(n, n_punctured > 0 ? code_rate{ 13, 16 } : rate);
}

int sc_coding::place_of(int symbol) const
{
    // Groups of symbols are written by rows and read by columns.
    const int columns = n_symbols / interleaver_group / interleaver_rows;
    const int group = symbol / interleaver_group;
    return (group % columns * interleaver_rows + group / columns) * interleaver_group +
           symbol % interleaver_group;
}

ppdu_place::ppdu_place(const ppdu& part, std::int64_t start)
    : n_blocks(sc_coding(part.mode).n_blocks(part.length)),
      data(start + header_chips + opening_guard(part.mode.guard).size()),
      end(data + std::int64_t{ n_blocks } * block_chips),
      next(end - shared_guard_chips(part.mode.guard))
{
}

control_coding::control_coding(int length)
    : n_bits(header_bits + 8 * length),
      n_codewords(1 + (n_bits - first_bits + parity_bits - 1) / parity_bits)
{
}

int control_coding::n_data(int codeword) const
{
    return share_with_fixed_first(n_bits, first_bits, n_codewords, codeword);
}

std::size_t coded_size(span<const ppdu> packet)
{
    if (is_control(packet[0].mode)) {
        return control_coding(packet[0].length).n_coded();
    }
    std::size_t size = 2 * header_symbols;
    for (const auto& [mode, length] : packet) {
        const sc_coding coding(mode);
        size += (is_edmg(mode) ? 2 * header_symbols : 0) +
                coding.n_blocks(length) * coding.n_cbps();
    }
    return size;
}

std::int64_t packet_chips(span<const ppdu> packet)
{
    if (is_control(packet[0].mode)) {
        return control_preamble_chips +
               spreading_chips * control_coding(packet[0].length).n_coded();
    }
    std::int64_t start = first_ppdu_start(packet[0].mode);
    for (const ppdu& part : packet.first(packet.size() - 1)) {
        start = ppdu_place(part, start).next;
    }
    return ppdu_place(packet[packet.size() - 1], start).end;
}

void check_duration(span<const ppdu> packet)
{
    if (const std::int64_t size = packet_chips(packet); size > max_packet_chips) {
        refuse("the packet would last ",
               std::ceil(static_cast<double>(size) / chip_rate * 1e6),
               " us, but the limit is ",
               max_packet_chips / chip_rate * 1e6,
               " us: send less, or use a higher MCS");
    }
}

} // namespace gr::wlan::dmg
