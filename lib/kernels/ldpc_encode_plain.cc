// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_encode.h"

#include "kernels/bit_words.h"
#include "kernels/bits.h"
#include "kernels/ldpc_encode_word.h"

#include <algorithm>
#include <array>

namespace gr::wlan::kernels {
namespace {

//! The 64 bits from \p position of a group, which is taken as zero outside its words.
std::uint64_t bits_at(const std::uint64_t* group, int n_words, int position)
{
    const auto word = [&](int index) {
        return index >= 0 && index < n_words ? group[index] : 0;
    };
    const int index = position >> 6;
    const int offset = position & 63;
    return (word(index) >> offset) | (word(index + 1) << 1 << (63 - offset));
}

void add_rotated(const std::uint64_t* source, int shift, int z, std::uint64_t* target)
{
    const int n_words = (z + 63) / 64;
    for (int i = 0; i < n_words; ++i) {
        target[i] ^= bits_at(source, n_words, 64 * i + shift) ^
                     bits_at(source, n_words, 64 * i + shift - z);
    }
    target[n_words - 1] &= low_bits(z - 64 * (n_words - 1));
}

} // namespace

void ldpc_run_steps(const ldpc_prototype& h,
                    const std::vector<ldpc_step>& steps,
                    const std::uint8_t* information,
                    std::uint8_t* codewords,
                    std::size_t count)
{
    const int n_words = (h.z + 63) / 64;
    int n_groups = h.columns;
    for (const ldpc_step& step : steps) {
        n_groups = std::max({ n_groups, step.target + 1, step.source + 1 });
    }
    std::vector<std::uint64_t> groups(n_groups * n_words);
    const auto octets_of = [&](int group) {
        return reinterpret_cast<std::uint8_t*>(&groups[group * n_words]);
    };

    for (std::size_t word = 0; word < count; ++word) {
        std::fill(groups.begin(), groups.end(), 0);
        for (int j = 0; j < h.information_columns(); ++j) {
            plain::copy_bits(information, j * h.z, octets_of(j), 0, h.z);
        }
        for (const ldpc_step& step : steps) {
            add_rotated(&groups[step.source * n_words],
                        step.shift,
                        h.z,
                        &groups[step.target * n_words]);
        }
        for (int j = 0; j < h.columns; ++j) {
            plain::copy_bits(octets_of(j), 0, codewords, j * h.z, h.z);
        }
        information += (h.k() + 7) / 8;
        codewords += (h.n() + 7) / 8;
    }
}

void plain::ldpc_encode(int code,
                        const std::uint8_t* information,
                        std::uint8_t* codewords,
                        std::size_t count)
{
    static const auto methods = [] {
        std::array<std::vector<ldpc_step>, n_standard_codes> all;
        for (int i = 0; i < n_standard_codes; ++i) {
            add_standard_method(i, all[i]);
        }
        return all;
    }();
    ldpc_run_steps(
        standard_prototypes[code], methods[code], information, codewords, count);
}

void plain::ldpc_encode_word(int code,
                             const std::uint8_t* information,
                             std::uint8_t* codeword)
{
    plain::ldpc_encode(code, information, codeword, 1);
}

} // namespace gr::wlan::kernels
