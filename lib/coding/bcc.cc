// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/bcc.h>

#include "base/checks.h"
#include "coding/bcc_inverse.h"
#include "kernels/bit_words.h"

#include <algorithm>
#include <cstring>

namespace gr::wlan {
namespace {

using kernels::bit_writer;
using kernels::load_bits;
using kernels::low_bits;

constexpr std::string_view puncturing[] = { "11", "1110", "111001", "1110011001" };

//! Input bits encoded at a time: whole puncturing periods at every rate.
constexpr unsigned stride = 30;

/*!
 * The code is linear, so the output for 30 bits and the 6 before them is the sum of the
 * outputs for each of their octets alone.
 */
struct output_table {
    std::uint64_t of_octet[5][256] = {};

    explicit output_table(std::string_view kept)
    {
        for (unsigned place = 0; place < 5; ++place) {
            for (std::uint64_t value = 0; value < 256; ++value) {
                of_octet[place][value] = encode_serially(value << (8 * place), kept);
            }
        }
    }

    static std::uint64_t encode_serially(std::uint64_t window, std::string_view kept)
    {
        std::uint64_t output = 0;
        unsigned count = 0;
        for (unsigned i = 0; i < 2 * stride; ++i) {
            if (kept[i % kept.size()] == '1') {
                const std::uint64_t taps = (window >> (i / 2)) & bcc_generators[i % 2];
                output |= static_cast<std::uint64_t>(__builtin_parityll(taps)) << count++;
            }
        }
        return output;
    }

    std::uint64_t encode(std::uint64_t window) const
    {
        std::uint64_t output = 0;
        for (unsigned place = 0; place < 5; ++place) {
            output ^= of_octet[place][(window >> (8 * place)) & 255];
        }
        return output;
    }
};

const output_table& table_for(code_rate rate)
{
    static const std::vector<output_table> tables(std::begin(puncturing),
                                                  std::end(puncturing));
    return tables[rate_index(rate, ht_code_rates)];
}

/*!
 * The inverse is linear too. Every input bit has an output that is kept, and both
 * generators tap the newest bit, so that output and the bits before give it.
 */
struct input_table {
    std::uint32_t of_state[1 << bcc_tail_bits] = {};
    std::uint32_t of_octet[8][256] = {};

    explicit input_table(std::string_view kept)
    {
        for (std::uint64_t value = 0; value < 256; ++value) {
            for (unsigned place = 0; place < 8; ++place) {
                of_octet[place][value] = invert_serially(0, value << (8 * place), kept);
            }
        }
        for (std::uint64_t state = 0; state < std::size(of_state); ++state) {
            of_state[state] = invert_serially(state, 0, kept);
        }
    }

    static std::uint32_t
    invert_serially(std::uint64_t window, std::uint64_t output, std::string_view kept)
    {
        for (unsigned i = 0; i < stride; ++i) {
            const unsigned has_a = kept[2 * i % kept.size()] - '0';
            const unsigned has_b = kept[(2 * i + 1) % kept.size()] - '0';
            const std::uint64_t taps = (window >> i) & bcc_generators[1 - has_a];
            window |= ((output ^ __builtin_parityll(taps)) & 1) << (i + bcc_tail_bits);
            output >>= has_a + has_b;
        }
        return static_cast<std::uint32_t>(window >> bcc_tail_bits);
    }

    std::uint64_t invert(std::uint64_t state, std::uint64_t output) const
    {
        std::uint32_t input = 0;
        for (unsigned place = 0; place < 8; ++place) {
            input ^= of_octet[place][(output >> (8 * place)) & 255];
        }
        return input ^ of_state[state];
    }
};

} // namespace

std::string_view bcc_puncturing(code_rate rate)
{
    return puncturing[rate_index(rate, ht_code_rates)];
}

std::size_t bcc_coded_size(std::size_t n_bits, code_rate rate)
{
    const std::string_view kept = bcc_puncturing(rate);
    const std::string_view partial = kept.substr(0, 2 * (n_bits % rate.numerator));
    return n_bits / rate.numerator * rate.denominator +
           std::count(partial.begin(), partial.end(), '1');
}

void bcc_encode(bit_view bits, code_rate rate, packed_bits& coded)
{
    const output_table& table = table_for(rate);
    const std::size_t per_stride = bcc_coded_size(stride, rate);
    coded.resize(bcc_coded_size(bits.size, rate));
    std::uint8_t* const octets = coded.octets.data();
    std::uint64_t window = 0;
    std::size_t position = 0;
    const auto encode_next = [&] {
        const std::uint64_t next = load_bits(bits.data, octets_for(bits.size), position);
        window = (window >> stride) | ((next & low_bits(stride)) << bcc_tail_bits);
        position += stride;
        return table.encode(window);
    };
    // Storing a whole word for every stride spares a branch that is hard to predict.
    std::uint64_t pending = 0;
    std::size_t done = 0;
    for (const std::size_t size = coded.size; done + 64 <= size;) {
        const std::uint64_t output = encode_next();
        const std::uint64_t word = pending | output << done % 8;
        std::memcpy(octets + done / 8, &word, sizeof word);
        done += per_stride;
        pending = output >> (per_stride - done % 8);
    }
    bit_writer writer(octets + done / 8);
    writer.put(pending, done % 8);
    for (std::size_t left = coded.size - done; left > 0;) {
        const unsigned count = std::min(per_stride, left);
        writer.put(encode_next() & low_bits(count), count);
        left -= count;
    }
    writer.finish();
}

bool bcc_invert(bit_view coded, code_rate rate, std::size_t n_bits, packed_bits& bits)
{
    static const std::vector<input_table> inverses(std::begin(puncturing),
                                                   std::end(puncturing));
    const input_table& inverse = inverses[rate_index(rate, ht_code_rates)];
    const output_table& table = table_for(rate);
    const std::size_t per_stride = bcc_coded_size(stride, rate);
    bits.resize(n_bits);
    bit_writer writer(bits.octets.data());
    std::uint64_t state = 0;
    for (std::size_t done = 0, position = 0; done < n_bits; done += stride) {
        // A stride of 60 bits starts at most 4 into an octet, so it is all there.
        const std::uint64_t output =
            load_bits(coded.data, octets_for(coded.size), position);
        const std::uint64_t input = inverse.invert(state, output);
        const std::uint64_t wrong = table.encode(state | input << bcc_tail_bits) ^ output;
        if ((wrong & low_bits(std::min(per_stride, coded.size - position))) != 0) {
            return false;
        }
        const unsigned count = std::min<std::size_t>(stride, n_bits - done);
        writer.put(input & low_bits(count), count);
        state = input >> (stride - bcc_tail_bits);
        position += per_stride;
    }
    writer.finish();
    return true;
}

} // namespace gr::wlan
