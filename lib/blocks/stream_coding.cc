// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/stream_coding.h>

#include "blocks/buffer_keeper.h"
#include "blocks/stream_end.h"
#include "coding/stream_coders.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/io_signature.h>

namespace gr::wlan {
namespace {

gr::io_signature::sptr one_stream(int item_size)
{
    return gr::io_signature::make(1, 1, item_size);
}

pmt::pmt_t tag_key_or_null(const std::string& name)
{
    return name.empty() ? nullptr : pmt::intern(name);
}

} // namespace

scrambler_bb::sptr
scrambler_bb::make(int seed, bool packed, const std::string& length_tag, int degree)
{
    return gnuradio::make_block_sptr<scrambler_bb>(seed, packed, length_tag, degree);
}

scrambler_bb::scrambler_bb(int seed,
                           bool packed,
                           const std::string& length_tag,
                           int degree)
    : gr::sync_block("scrambler_bb", one_stream(1), one_stream(1)),
      d_packed(packed),
      d_degree(degree),
      d_length_tag(tag_key_or_null(length_tag)),
      d_keeper(std::make_shared<buffer_keeper>()),
      d_seed(seed),
      d_state(seed)
{
    validate_seed(seed, degree);
}

int scrambler_bb::seed()
{
    const std::lock_guard lock(d_settings);
    return d_seed;
}

void scrambler_bb::set_seed(int seed)
{
    validate_seed(seed, d_degree);
    const std::lock_guard lock(d_settings);
    if (seed != d_seed && !d_length_tag) {
        d_state = seed;
    }
    d_seed = seed;
}

bool scrambler_bb::check_topology(int /*ninputs*/, int /*noutputs*/)
{
    d_keeper->save(*this);
    return true;
}

bool scrambler_bb::start()
{
    const std::lock_guard lock(d_settings);
    if (!d_keeper->restore(*this)) {
        d_state = d_seed;
    }
    return true;
}

void scrambler_bb::run_on(const std::uint8_t* in, std::uint8_t* out, std::size_t count)
{
    d_state = d_packed ? scramble({ in, 8 * count }, out, d_state, d_degree)
                       : scramble_unpacked({ in, count }, out, d_state, d_degree);
}

int scrambler_bb::work(int noutput_items,
                       gr_vector_const_void_star& input_items,
                       gr_vector_void_star& output_items)
{
    const auto* in = static_cast<const std::uint8_t*>(input_items[0]);
    auto* out = static_cast<std::uint8_t*>(output_items[0]);
    if (d_length_tag) {
        get_tags_in_window(d_tags, 0, 0, noutput_items, d_length_tag);
        std::sort(d_tags.begin(), d_tags.end(), tag_t::offset_compare);
    }

    const std::lock_guard lock(d_settings);
    std::size_t done = 0;
    for (const tag_t& tag : d_tags) {
        const std::size_t next = tag.offset - nitems_read(0);
        run_on(in + done, out + done, next - done);
        d_state = d_seed;
        done = next;
    }
    run_on(in + done, out + done, noutput_items - done);
    return noutput_items;
}

codeword_block::codeword_block(const std::string& name,
                               int input_item_size,
                               std::unique_ptr<stream_coder> coder,
                               const std::string& length_tag)
    : gr::block(name, one_stream(input_item_size), one_stream(1)),
      d_coder(std::move(coder)),
      d_length_tag(tag_key_or_null(length_tag)),
      d_keeper(std::make_shared<buffer_keeper>())
{
    const word_cursor& in = d_coder->input();
    const word_cursor& out = d_coder->output();
    // These two also make the buffers on both sides hold whole words of any code.
    set_relative_rate(out.word_bits() * in.item_bits(), in.word_bits() * out.item_bits());
    set_output_multiple(out.longest_word());
    set_tag_propagation_policy(TPP_DONT);
}

codeword_block::~codeword_block() = default;

bool codeword_block::check_topology(int /*ninputs*/, int /*noutputs*/)
{
    d_keeper->save(*this);
    return true;
}

bool codeword_block::start()
{
    if (!d_keeper->restore(*this)) {
        d_coder->restart();
    }
    return true;
}

bool codeword_block::stop()
{
    if (!detail()) {
        return true;
    }
    const word_cursor& in = d_coder->input();
    const int left = last_items(*detail()->input(0)).value_or(0);
    if (!d_coder->encodes() && left > 0 && left < in.word_bits()) {
        d_logger->warn("the stream ended {} bits into a word of {}, which is dropped",
                       left,
                       in.word_bits());
    }
    return true;
}

void codeword_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    required[0] = static_cast<int>(d_coder->input().items_for(1));
    // The scheduler ends a block that asks for more input than will ever come.
    const std::optional<int> left = last_items(*detail()->input(0));
    if (left && (d_coder->output().phase() > 0 || (d_coder->encodes() && *left > 0))) {
        required[0] = std::min(required[0], *left);
    }
}

int codeword_block::general_work(int noutput_items,
                                 gr_vector_int& ninput_items,
                                 gr_vector_const_void_star& input_items,
                                 gr_vector_void_star& output_items)
{
    const std::int64_t words = std::min(d_coder->input().words_in(ninput_items[0]),
                                        d_coder->output().words_in(noutput_items));
    auto* out = static_cast<std::uint8_t*>(output_items[0]);
    if (d_coder->input().words_in(ninput_items[0]) == 0 &&
        last_items(*detail()->input(0)) == ninput_items[0]) {
        const int used = d_coder->encodes() ? ninput_items[0] : 0;
        move_tags(used > 0 ? 1 : 0);
        const std::int64_t produced = d_coder->finish(input_items[0], used, out);
        consume_each(used);
        return static_cast<int>(produced);
    }
    move_tags(words);
    const auto [consumed, produced] = d_coder->run(input_items[0], out, words);
    consume_each(static_cast<int>(consumed));
    return static_cast<int>(produced);
}

void codeword_block::move_tags(std::int64_t words)
{
    // An item that an earlier word began has had its tags moved already.
    const word_cursor& in = d_coder->input();
    get_tags_in_window(d_tags, 0, in.items_for(0), in.items_for(words));
    for (tag_t& tag : d_tags) {
        const auto item = static_cast<std::int64_t>(tag.offset - nitems_read(0));
        const std::int64_t moved = d_coder->output_item(item);
        if (tag.key == d_length_tag && pmt::is_integer(tag.value)) {
            const std::int64_t length = pmt::to_long(tag.value);
            if (length > 0 && length <= std::numeric_limits<int>::max()) {
                tag.value = pmt::from_long(d_coder->output_item(item + length) - moved);
            }
        }
        tag.offset = nitems_written(0) + moved;
        add_item_tag(0, tag);
    }
}

ldpc_encoder_bb::sptr
ldpc_encoder_bb::make(const ldpc_code& code, bool packed, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<ldpc_encoder_bb>(code, packed, length_tag);
}

ldpc_encoder_bb::ldpc_encoder_bb(const ldpc_code& code,
                                 bool packed,
                                 const std::string& length_tag)
    : codeword_block("ldpc_encoder_bb",
                     1,
                     std::make_unique<ldpc_stream_encoder>(code, packed),
                     length_tag)
{
}

int ldpc_encoder_bb::general_work(int noutput_items,
                                  gr_vector_int& ninput_items,
                                  gr_vector_const_void_star& input_items,
                                  gr_vector_void_star& output_items)
{
    const int produced = codeword_block::general_work(
        noutput_items, ninput_items, input_items, output_items);
    if (!d_warned &&
        static_cast<const ldpc_stream_encoder&>(coder()).saw_other_values()) {
        d_logger->warn("the input has values other than 0 and 1, and only their lowest "
                       "bits are encoded; for whole bytes, choose packed");
        d_warned = true;
    }
    return produced;
}

ldpc_decoder_fb::sptr ldpc_decoder_fb::make(const ldpc_code& code,
                                            bool packed,
                                            const ldpc_decoder_options& options,
                                            const std::string& length_tag)
{
    return gnuradio::make_block_sptr<ldpc_decoder_fb>(code, packed, options, length_tag);
}

ldpc_decoder_fb::ldpc_decoder_fb(const ldpc_code& code,
                                 bool packed,
                                 const ldpc_decoder_options& options,
                                 const std::string& length_tag)
    : codeword_block("ldpc_decoder_fb",
                     sizeof(float),
                     std::make_unique<ldpc_stream_decoder>(code, packed, options),
                     length_tag)
{
}

std::uint64_t ldpc_decoder_fb::codewords() const
{
    return static_cast<const ldpc_stream_decoder&>(coder()).codewords();
}

std::uint64_t ldpc_decoder_fb::failures() const
{
    return static_cast<const ldpc_stream_decoder&>(coder()).failures();
}

} // namespace gr::wlan
