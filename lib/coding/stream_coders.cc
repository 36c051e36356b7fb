// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/stream_coders.h"

#include <gnuradio/wlan/coding/scrambler.h>

#include <array>

namespace gr::wlan {
namespace {

//! The scrambler's sequence with one bit to an octet, and where each state lies in it.
struct unpacked_sequence {
    explicit unpacked_sequence(int degree)
        : run_length(8192 / max_seed(degree) * max_seed(degree)),
          position_of(max_seed(degree) + 1)
    {
        packed_bits sequence;
        sequence.resize(run_length + max_seed(degree));
        scramble(sequence, sequence.octets.data(), 1, degree);
        bits = unpack_bits(sequence);
        for (int position = 0; position < max_seed(degree); ++position) {
            position_of.at(advance_scrambler(1, position, degree)) = position;
        }
    }

    std::size_t run_length; //!< Whole periods.
    std::vector<std::uint8_t> bits;
    std::vector<int> position_of;
};

} // namespace

int scramble_unpacked(span<const std::uint8_t> in,
                      std::uint8_t* out,
                      int state,
                      int degree)
{
    static const unpacked_sequence legacy(legacy_scrambler_degree);
    static const unpacked_sequence eht(eht_scrambler_degree);
    const int final_state =
        advance_scrambler(state, static_cast<std::int64_t>(in.size()), degree);
    const unpacked_sequence& table = degree == legacy_scrambler_degree ? legacy : eht;
    const std::uint8_t* mask = &table.bits[table.position_of.at(state)];
    for (std::size_t done = 0; done < in.size(); done += table.run_length) {
        const std::size_t count = std::min(table.run_length, in.size() - done);
        kernels::xor_octets(&in[done], mask, out + done, count);
    }
    return final_state;
}

stream_coder::stream_coder(const word_cursor& input, const word_cursor& output)
    : d_input(input), d_output(output)
{
}

stream_coder::progress
stream_coder::run(const void* in, std::uint8_t* out, std::int64_t words)
{
    const std::int64_t readable = d_input.items_for(words);
    progress done{ 0, 0 };
    if (words > 0 && d_output.phase() > 0) {
        out[0] = d_held;
    }
    for (std::int64_t left = words; left > 0; left -= batch_size) {
        const std::int64_t count = std::min(left, batch_size);
        const std::int64_t spare = readable - done.consumed - d_input.items_for(count);
        code_batch(in, done.consumed, spare, out + done.produced, count);
        done.consumed += d_input.advance(count);
        done.produced += d_output.advance(count);
    }
    if (words > 0 && d_output.phase() > 0) {
        d_held = out[done.produced];
    }
    return done;
}

std::int64_t stream_coder::finish(const void* in, std::int64_t items, std::uint8_t* out)
{
    if (encodes() && items > 0) {
        const auto* first = static_cast<const std::uint8_t*>(in);
        // Zeros that only fill up the last word's octet begin no further word.
        if (items > 1 || d_input.phase() == 0 || *first >> d_input.phase() != 0) {
            std::vector<std::uint8_t> word(first, first + items);
            word.resize(d_input.items_for(1));
            return run(word.data(), out, 1).produced;
        }
    }
    const std::int64_t held_bits = d_output.phase();
    restart();
    if (held_bits > 0) {
        out[0] = d_held & ((1U << held_bits) - 1);
    }
    return held_bits > 0 ? 1 : 0;
}

void stream_coder::restart()
{
    d_input.restart();
    d_output.restart();
}

std::int64_t stream_coder::output_item(std::int64_t item) const
{
    const std::int64_t bit = item * d_input.item_bits() - d_input.phase();
    const std::int64_t start =
        d_output.phase() + bit / d_input.word_bits() * d_output.word_bits();
    // Rounding up when decoding undoes the rounding down when encoding.
    const std::int64_t within =
        bit % d_input.word_bits() + (encodes() ? 0 : d_output.item_bits() - 1);
    return (start + std::min(within, d_output.word_bits() - 1)) / d_output.item_bits();
}

void stream_coder::write_words(const std::uint8_t* rows,
                               std::uint8_t* out,
                               std::int64_t words) const
{
    const std::size_t size = d_output.word_bits();
    for (std::int64_t i = 0; i < words; ++i, rows += octets_for(size)) {
        if (d_output.item_bits() == 1) {
            kernels::unpack_bits(rows, out + i * size, size);
        } else {
            kernels::copy_bits(rows, 0, out, d_output.phase() + i * size, size);
        }
    }
}

ldpc_stream_encoder::ldpc_stream_encoder(const ldpc_code& code, bool packed)
    : stream_coder({ code.k(), packed }, { code.n(), packed }),
      d_code(code),
      d_row_size(octets_for(code.k())),
      d_information(batch_size * d_row_size + kernels::run_slack),
      d_codewords(batch_size * octets_for(code.n())),
      d_runs(batch_size)
{
}

void ldpc_stream_encoder::code_batch(const void* in,
                                     std::int64_t first_item,
                                     std::int64_t spare,
                                     std::uint8_t* out,
                                     std::int64_t words)
{
    const bool packed = input().item_bits() == 8;
    const std::uint8_t* items = static_cast<const std::uint8_t*>(in) + first_item;
    const std::uint8_t* rows = d_information.data();
    if (!packed) {
        pack_words(items, words);
    } else if (!input().aligned()) {
        align_words(items, spare, words);
    } else {
        rows = items;
    }

    const bool direct = packed && output().aligned();
    const std::size_t count = words;
    d_code.encode_packed(
        { rows, count * d_row_size },
        { direct ? out : d_codewords.data(), count * octets_for(output().word_bits()) });
    if (!direct) {
        write_words(d_codewords.data(), out, words);
    }
}

void ldpc_stream_encoder::pack_words(const std::uint8_t* in, std::int64_t words)
{
    const std::size_t k = input().word_bits();
    for (std::int64_t i = 0; i < words; ++i) {
        std::uint8_t* row = &d_information[i * d_row_size];
        if (!kernels::pack_bits(in + i * k, row, k)) {
            kernels::plain::pack_bits(in + i * k, row, k); // It takes the lowest bits.
            d_saw_other_values = true;
        }
    }
}

void ldpc_stream_encoder::align_words(const std::uint8_t* in,
                                      std::int64_t spare,
                                      std::int64_t words)
{
    const auto k = static_cast<std::uint32_t>(input().word_bits());
    const auto phase = static_cast<std::uint32_t>(input().phase());
    if (d_runs[0].count == 0 || d_runs[0].from != phase) {
        for (std::uint32_t i = 0; i < batch_size; ++i) {
            d_runs[i] = { phase + i * k,
                          static_cast<std::uint32_t>(8 * i * d_row_size),
                          k };
        }
    }
    // The quicker copy reads past its words, which the last ones have no room for.
    const std::int64_t lacking = static_cast<std::int64_t>(kernels::run_slack) - spare;
    const std::int64_t exact = lacking > 0 ? std::min(words, 8 * lacking / k + 1) : 0;
    kernels::copy_runs(in, d_information.data(), d_runs.data(), words - exact);
    for (std::int64_t i = words - exact; i < words; ++i) {
        kernels::copy_bits(in, d_runs[i].from, d_information.data(), d_runs[i].to, k);
    }
}

ldpc_stream_decoder::ldpc_stream_decoder(const ldpc_code& code,
                                         bool packed,
                                         const ldpc_decoder_options& options)
    : stream_coder({ code.n(), false }, { code.k(), packed }),
      d_decoder(code, options),
      d_information(batch_size * octets_for(code.k()))
{
}

void ldpc_stream_decoder::code_batch(const void* in,
                                     std::int64_t first_item,
                                     std::int64_t /*spare*/,
                                     std::uint8_t* out,
                                     std::int64_t words)
{
    const std::size_t count = words;
    const std::size_t k = output().word_bits();
    const span<const float> soft(static_cast<const float*>(in) + first_item,
                                 count * input().word_bits());
    std::array<ldpc_status, batch_size> all;
    const span<ldpc_status> status(all.data(), count);
    if (output().item_bits() == 1) {
        d_decoder.decode(soft, { out, count * k }, status);
    } else {
        d_decoder.decode_packed(
            soft, { d_information.data(), count * octets_for(k) }, status);
        write_words(d_information.data(), out, words);
    }
    d_codewords += count;
    d_failures += std::count_if(
        status.begin(), status.end(), [](const ldpc_status& word) { return !word.ok; });
}

} // namespace gr::wlan
