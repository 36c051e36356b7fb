// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/dmg/edmg_header_decoder.h>

#include "base/checks.h"
#include "formats/dmg/edmg_layout.h"

#include <gnuradio/wlan/coding/scrambler.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace gr::wlan {
namespace {

template <typename T>
using header_words = std::array<T, 2 * edmg::code_n>;

//! Adds the block at \p position of the coded bits to its codeword.
void add_header_block(span<const float> soft,
                      const edmg_mode& mode,
                      std::size_t position,
                      double* word)
{
    const bit_view mask = edmg::mask(mode);
    const std::size_t end = position + mode.block_bits();
    while (position < end) {
        for (const edmg::run& run : edmg::copy_runs(mode.phy)) {
            const std::size_t count = std::min<std::size_t>(run.count, end - position);
            for (std::size_t i = 0; i < count; ++i, ++position) {
                const float value = std::isnan(soft[position]) ? 0 : soft[position];
                word[run.first + i] += value * (1 - 2 * int{ mask[position] });
            }
        }
    }
}

header_words<float> combine_header_copies(span<const float> soft, const edmg_mode& mode)
{
    header_words<double> sums = {};
    for (int block = 0; block < 2 * mode.nsts; ++block) {
        add_header_block(
            soft, mode, block * mode.block_bits(), &sums[block % 2 * edmg::code_n]);
    }

    // Sums keep their scale, as sum-product needs, unless a float cannot hold them.
    const auto too_large = [](double sum) {
        return std::isfinite(sum) && std::abs(sum) > std::numeric_limits<float>::max();
    };
    const double scale = std::any_of(sums.begin(), sums.end(), too_large) ? 1.0 / 256 : 1;
    header_words<float> words;
    std::transform(sums.begin(), sums.end(), words.begin(), [=](double sum) {
        return static_cast<float>(sum * scale);
    });
    for (int half = 0; half < 2; ++half) {
        std::fill_n(&words[half * edmg::code_n + edmg::half_bits],
                    edmg::code_k - edmg::half_bits,
                    -std::numeric_limits<float>::infinity());
    }
    return words;
}

} // namespace

edmg_header_a_decoder::edmg_header_a_decoder(const ldpc_decoder_options& options)
    : d_decoder(edmg::code(), options)
{
}

edmg_header_result
edmg_header_a_decoder::decode(span<const float> soft, int state, const edmg_mode& mode)
{
    mode.validate();
    check_range("the scrambler state", state, 1, 127);
    check_size("the coded header", soft.size(), mode.coded_bits(), "soft values");

    std::array<std::uint8_t, 2 * edmg::code_k / 8> information;
    std::array<ldpc_status, 2> status;
    d_decoder.decode_packed(combine_header_copies(soft, mode), information, status);

    constexpr int half_octets = edmg::half_bits / 8;
    std::array<std::uint8_t, 2 * half_octets> data;
    std::copy_n(&information[0], half_octets, &data[0]);
    std::copy_n(&information[edmg::code_k / 8], half_octets, &data[half_octets]);

    edmg_header_result result;
    result.state = scramble({ data.data(), 8 * data.size() }, data.data(), state);
    result.bits = { { data.begin(), data.end() - 2 }, edmg_header_bits };
    const unsigned hcs = data.end()[-2] | (data.end()[-1] << 8);
    // The status is no guide: often only parity bits are left wrong.
    result.ok = hcs == dmg_hcs(result.bits.octets);
    return result;
}

} // namespace gr::wlan
