// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/bits.h"

#include <gnuradio/wlan/coding/ldpc_decoder.h>
#include <gnuradio/wlan/coding/scrambler.h>

#include <algorithm>
#include <atomic>

/*! \file
 * Coding of an endless stream that comes in pieces. An unpacked item is one bit. A packed
 * stream is one unbroken run of bits, so a word may begin and end inside an item.
 */

namespace gr::wlan {

//! As scramble(), on the lowest bit of each octet. The other bits pass unchanged.
int scramble_unpacked(span<const std::uint8_t> in,
                      std::uint8_t* out,
                      int state,
                      int degree = legacy_scrambler_degree);

//! Where the words of one size lie among a stream's items.
class word_cursor
{
public:
    word_cursor(int word_bits, bool packed)
        : d_word_bits(word_bits), d_item_bits(packed ? 8 : 1)
    {
    }

    std::int64_t word_bits() const { return d_word_bits; }
    std::int64_t item_bits() const { return d_item_bits; }
    //! The bits of the first item that belong to earlier words.
    std::int64_t phase() const { return d_phase; }
    //! Whether every word begins with an item.
    bool aligned() const { return d_word_bits % d_item_bits == 0; }

    //! The words that lie wholly within the next \p items.
    std::int64_t words_in(std::int64_t items) const
    {
        return std::max<std::int64_t>(0, items * d_item_bits - d_phase) / d_word_bits;
    }
    //! The items that the next \p words touch.
    std::int64_t items_for(std::int64_t words) const
    {
        return (d_phase + words * d_word_bits + d_item_bits - 1) / d_item_bits;
    }
    //! The most items that one word can touch.
    int longest_word() const
    {
        return static_cast<int>(d_word_bits / d_item_bits + (aligned() ? 0 : 2));
    }

    //! \returns the items that are now done with.
    std::int64_t advance(std::int64_t words)
    {
        const std::int64_t end = d_phase + words * d_word_bits;
        d_phase = end % d_item_bits;
        return end / d_item_bits;
    }
    void restart() { d_phase = 0; }

private:
    std::int64_t d_word_bits;
    std::int64_t d_item_bits;
    std::int64_t d_phase = 0;
};

//! Turns each word of one stream into a word of another, by a systematic code.
class stream_coder
{
public:
    struct progress {
        std::int64_t consumed;
        std::int64_t produced;
    };

    virtual ~stream_coder() = default;

    const word_cursor& input() const { return d_input; }
    const word_cursor& output() const { return d_output; }

    /*!
     * Codes \p words, for which each buffer must have items_for(words). An input item
     * that is not used up must be given again. An output item that is not full is held
     * back.
     */
    progress run(const void* in, std::uint8_t* out, std::int64_t words);

    /*!
     * Ends the stream, whose last \p items are too few for a word. An encoder fills them
     * up with zeros. \p out must have room for a word. \returns the items written. Call
     * it again with no items, until that is 0.
     */
    std::int64_t finish(const void* in, std::int64_t items, std::uint8_t* out);

    bool encodes() const { return d_input.word_bits() < d_output.word_bits(); }

    //! Forgets the unfinished items, to begin another stream.
    void restart();

    /*!
     * The output item that carries the first bit of input \p item, both counted from the
     * next run()'s first. Parity that is dropped counts as its word's last bit.
     */
    std::int64_t output_item(std::int64_t item) const;

protected:
    stream_coder(const word_cursor& input, const word_cursor& output);

    //! The words that code_batch() takes at most. They stay in the first-level cache.
    static constexpr std::int64_t batch_size = 32;

    //! Codes from the cursors' places, with \p spare input items readable past the words.
    virtual void code_batch(const void* in,
                            std::int64_t first_item,
                            std::int64_t spare,
                            std::uint8_t* out,
                            std::int64_t words) = 0;

    //! Puts packed words, each of which begins an octet, into the output's form.
    void
    write_words(const std::uint8_t* rows, std::uint8_t* out, std::int64_t words) const;

private:
    word_cursor d_input;
    word_cursor d_output;
    std::uint8_t d_held = 0; //!< The output item that is not full yet.
};

//! From bits to codewords. Of an unpacked item, only the lowest bit counts.
class ldpc_stream_encoder final : public stream_coder
{
public:
    ldpc_stream_encoder(const ldpc_code& code, bool packed);

    //! Whether an unpacked item has ever been neither 0 nor 1.
    bool saw_other_values() const { return d_saw_other_values; }

private:
    void code_batch(const void* in,
                    std::int64_t first_item,
                    std::int64_t spare,
                    std::uint8_t* out,
                    std::int64_t words) override;
    void pack_words(const std::uint8_t* in, std::int64_t words);
    void align_words(const std::uint8_t* in, std::int64_t spare, std::int64_t words);

    ldpc_code d_code;
    std::size_t d_row_size; //!< Of d_information, in octets.
    std::vector<std::uint8_t> d_information;
    std::vector<std::uint8_t> d_codewords;
    std::vector<kernels::bit_run> d_runs; //!< From the input to d_information.
    bool d_saw_other_values = false;
};

//! From floats to information bits. Where decoding fails they are the best guess.
class ldpc_stream_decoder final : public stream_coder
{
public:
    ldpc_stream_decoder(const ldpc_code& code,
                        bool packed,
                        const ldpc_decoder_options& options);

    std::uint64_t codewords() const { return d_codewords; }
    std::uint64_t failures() const { return d_failures; }

private:
    void code_batch(const void* in,
                    std::int64_t first_item,
                    std::int64_t spare,
                    std::uint8_t* out,
                    std::int64_t words) override;

    ldpc_codeword_decoder d_decoder;
    std::vector<std::uint8_t> d_information;
    std::atomic<std::uint64_t> d_codewords{ 0 };
    std::atomic<std::uint64_t> d_failures{ 0 };
};

} // namespace gr::wlan
