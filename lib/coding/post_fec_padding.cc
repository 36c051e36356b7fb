// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/post_fec_padding.h"

#include "base/checks.h"
#include "kernels/bits.h"

namespace gr::wlan {

void add_post_fec_padding(const data_sizes& sizes, int seed, packed_bits& coded)
{
    const post_fec_padding& padding = sizes.post_fec;
    if (!padding.any()) {
        return;
    }
    check_size("the encoder's output", coded.size, sizes.n_avbits(), "bits");
    // Zeros would put the same point on most tones, for a PAPR of 18 dB or more.
    packed_bits fill;
    fill.resize(padding.n_bits);
    scramble(fill, fill.octets.data(), seed, sizes.scrambler_degree);

    // The symbols before this one stay where they are.
    const int first = padding.odd_bit ? 0 : sizes.n_sym - padding.n_symbols;
    std::size_t to = static_cast<std::size_t>(first) * sizes.n_cbps;
    const std::vector<std::uint8_t> moved(coded.octets.begin() + to / 8,
                                          coded.octets.end());
    std::size_t from = to % 8;
    coded.resize(sizes.n_coded());
    for (int symbol = first; symbol < sizes.n_sym; ++symbol, to += sizes.n_cbps) {
        const int count = code_bits_in(symbol, sizes);
        const int n_free = sizes.n_cbps - count;
        constexpr std::uint8_t zero = 0;
        const std::uint8_t* free = n_free == padding.n_bits ? fill.octets.data() : &zero;
        kernels::copy_bits(moved.data(), from, coded.octets.data(), to, count);
        if (n_free > 0) {
            kernels::copy_bits(free, 0, coded.octets.data(), to + count, n_free);
        }
        from += count;
    }
}

} // namespace gr::wlan
