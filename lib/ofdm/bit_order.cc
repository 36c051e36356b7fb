// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/bit_order.h"

#include "base/shared_table.h"

#include <algorithm>
#include <array>

namespace gr::wlan {
namespace {

//! Where the interleaver moves bit \p k of a segment's symbol: IEEE 802.11-2020
//! 19.3.11.8.3 and 21.3.10.8.
int interleaved_position(int k, const bit_order_rule& rule, int stream)
{
    constexpr std::array<int, 4> few = { 0, 2, 1, 3 };
    constexpr std::array<int, 8> many = { 0, 5, 2, 7, 3, 6, 1, 4 };
    const int rotation = rule.n_ss <= 4 ? few.at(stream) : many.at(stream);
    const int size = rule.n_sd / rule.n_segments * rule.n_bpsc;
    const int s = std::max(1, rule.n_bpsc / 2);
    const int i = size / rule.n_col * (k % rule.n_col) + k / rule.n_col;
    const int j = s * (i / s) + (i + size - rule.n_col * i / size) % s;
    return (j + size - rotation * rule.n_rot * rule.n_bpsc) % size;
}

//! Where the LDPC tone mapper moves point \p k of a segment's symbol.
int mapped_tone(int k, const bit_order_rule& rule)
{
    const int n_columns = rule.n_sd / rule.n_segments / rule.d_tm;
    return rule.d_tm * (k % n_columns) + k / n_columns;
}

//! Which bit of a stream's symbol the segment parser makes bit \p k of \p segment.
int segment_source(int k, const bit_order_rule& rule, int segment)
{
    const int s = std::max(1, rule.n_bpsc / 2);
    const int size = rule.n_sd / rule.n_segments * rule.n_bpsc;
    // What does not fill a last round of s N_ES bits is dealt s at a time.
    const int turn = k < size - size % (s * rule.n_es) ? s * rule.n_es : s;
    return (k / turn * rule.n_segments + segment) * turn + k % turn;
}

/*!
 * Follows the points of each segment with their twins. Point k of n has for its twin
 * itself times (-1)^(k + n) in BPSK, its conjugate in QPSK, and in 16-QAM the point of
 * the bits b1 b0 b3 b2.
 */
void add_dcm_twins(const bit_order_rule& rule, bit_order& order)
{
    const int n = rule.n_sd / rule.n_segments;
    const int size = n * rule.n_bpsc;
    for (std::vector<std::uint32_t>& table : order.streams) {
        std::vector<std::uint32_t> both;
        for (auto first = table.begin(); first != table.end(); first += size) {
            both.insert(both.end(), first, first + size);
            for (int bit = 0; bit < size; ++bit) {
                both.push_back(first[rule.n_bpsc == 4 ? bit ^ 1 : bit]);
            }
        }
        table = std::move(both);
    }
    order.inverted.resize(2 * rule.n_sd);
    for (int segment = 0; segment < rule.n_segments; ++segment) {
        for (int k = 0; k < n; ++k) {
            order.inverted[(2 * segment + 1) * n + mapped_tone(k, rule)] =
                rule.n_bpsc == 1   ? (k + n) % 2
                : rule.n_bpsc == 2 ? 0b10
                                   : 0;
        }
    }
}

bit_order make_order(const bit_order_rule& rule)
{
    const int n_bpsc = rule.n_bpsc;
    const int size = rule.n_sd / rule.n_segments * n_bpsc;
    const int s = std::max(1, n_bpsc / 2);
    bit_order order{ n_bpsc, rule.n_sd * n_bpsc * rule.n_ss, false, {} };
    for (int stream = 0; stream < rule.n_ss; ++stream) {
        std::vector<std::uint32_t>& table =
            order.streams.emplace_back(rule.n_sd * n_bpsc);
        for (int k = 0; k < size; ++k) {
            const int position =
                rule.n_col > 0 ? interleaved_position(k, rule, stream)
                               : mapped_tone(k / n_bpsc, rule) * n_bpsc + k % n_bpsc;
            for (int segment = 0; segment < rule.n_segments; ++segment) {
                const int bit = segment_source(k, rule, segment);
                table[segment * size + position] =
                    (bit / s * rule.n_ss + stream) * s + bit % s;
            }
        }
    }
    if (rule.dcm) {
        add_dcm_twins(rule, order);
        return order;
    }
    if (rule.n_ss == 1 && rule.n_segments == 1 && rule.n_col == 0 && rule.d_tm > 1) {
        for (int k = 0; k < rule.n_sd; ++k) {
            order.point_tones.push_back(mapped_tone(k, rule));
        }
    }
    order.in_order = rule.n_ss == 1 &&
                     std::is_sorted(order.streams[0].begin(), order.streams[0].end());
    return order;
}

} // namespace

const bit_order& bit_order_for(const bit_order_rule& rule)
{
    const std::array key = { rule.n_sd,  rule.n_bpsc, rule.n_ss,
                             rule.n_col, rule.n_rot,  rule.n_segments,
                             rule.n_es,  rule.d_tm,   int{ rule.dcm } };
    return shared_table(key, [&] { return make_order(rule); });
}

} // namespace gr::wlan
