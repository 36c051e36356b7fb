// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include "support/blocks.h"

#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <cmath>

// The input chooses a block and a PDU that it accepts, and then spoils that PDU.

namespace gr::wlan::test {
namespace {

// Those that some block reads, apart from the keys that a good PDU has already.
constexpr const char* known_keys[] = { "scrambler_seed",
                                       "n_bits",
                                       "psdu_length",
                                       "tx_time",
                                       "rx_time",
                                       "packet_len",
                                       "reason",
                                       "ampdu_count",
                                       "ampdu_index",
                                       "crc_included",
                                       "fcs_ok",
                                       "encoding",
                                       "frequency",
                                       "sample_rate",
                                       "nominal frequency",
                                       "snr",
                                       "destination",
                                       "source",
                                       "bssid",
                                       "tid",
                                       "ssid",
                                       "sequence",
                                       "elements",
                                       "n_data_bits",
                                       "ncb",
                                       "noise_variance",
                                       "sta_id",
                                       "last_user",
                                       "n_post_fec",
                                       "frame bytes" };
constexpr const char* known_words[] = { "",     "ht",   "non_ht", "bcc",
                                        "ldpc", "1/2",  "2/3",    "3/4",
                                        "5/6",  "sc",   "ofdm",   "02:00:00:00:00:01",
                                        "vht",  "he",   "eht",    "dsss",
                                        "dmg",  "edmg", "short",  "long" };

enum value_kind : std::uint8_t {
    small_integer,
    long_integer,
    unsigned_integer,
    real_number,
    boolean,
    known_word,
    any_word,
    octet_vector,
    float_vector,
    complex_vector,
    nil,
    pair_of_values,
    tuple_of_values,
    n_value_kinds
};

enum pdu_edit : std::uint8_t {
    set_known_key,
    set_own_key,
    nudge_own_key,
    erase_own_key,
    prepend_entry,
    resize_data,
    overwrite_data,
    replace_data,
    replace_metadata,
    replace_message,
    n_pdu_edits
};

pmt::pmt_t any_value(fuzz_input& input, int depth = 0)
{
    const auto kind = input.below(depth < 2 ? n_value_kinds : pair_of_values);
    switch (kind) {
    case small_integer:
        return pmt::from_long(input.next<std::int8_t>());
    case long_integer:
        return pmt::from_long(input.next<long>());
    case unsigned_integer:
        return pmt::from_uint64(input.next<std::uint64_t>());
    case real_number:
        return pmt::from_double(input.next<double>());
    case boolean:
        return pmt::from_bool(input.below(2) == 1);
    case known_word:
        return pmt::mp(input.one_of(known_words));
    case any_word: {
        const auto letters = input.take(input.below(64));
        return pmt::intern({ letters.begin(), letters.end() });
    }
    case octet_vector: {
        const auto values = input.take(input.below(64));
        return pmt::init_u8vector(values.size(), values.data());
    }
    case float_vector:
        return pmt::make_f32vector(input.below(256), 1);
    case complex_vector:
        return pmt::make_c32vector(input.below(256), 1);
    case nil:
        return pmt::PMT_NIL;
    default:
        const pmt::pmt_t first = any_value(input, depth + 1);
        const pmt::pmt_t second = any_value(input, depth + 1);
        return kind == pair_of_values ? pmt::cons(first, second)
                                      : pmt::make_tuple(first, second);
    }
}

//! A copy of a vector of octets, floats or complex numbers, cut or padded to \p size.
pmt::pmt_t resized(const pmt::pmt_t& data, std::size_t size)
{
    pmt::pmt_t copy = pmt::is_u8vector(data)    ? pmt::make_u8vector(size, 0)
                      : pmt::is_f32vector(data) ? pmt::make_f32vector(size, 0)
                                                : pmt::make_c32vector(size, 0);
    if (size > 0) {
        std::size_t from_size = 0;
        std::size_t to_size = 0;
        const void* from = pmt::uniform_vector_elements(data, from_size);
        void* to = pmt::uniform_vector_writable_elements(copy, to_size);
        std::memcpy(to, from, std::min(from_size, to_size));
    }
    return copy;
}

//! Fills a run of the vector with one pattern, which as a float may be huge or no number.
void overwrite(const pmt::pmt_t& data, fuzz_input& input)
{
    std::size_t size = 0;
    auto* raw =
        static_cast<std::uint8_t*>(pmt::uniform_vector_writable_elements(data, size));
    const std::size_t first = input.next<std::uint16_t>() % size;
    const std::size_t end =
        std::min<std::size_t>(size, first + input.next<std::uint16_t>());
    const auto pattern = input.next<std::array<std::uint8_t, 4>>();
    for (std::size_t i = first; i < end; ++i) {
        raw[i] = pattern[i % pattern.size()];
    }
}

pmt::pmt_t spoiled(const pdu& good, fuzz_input& input)
{
    const pmt::pmt_t good_data = pmt::cdr(good.to_message());
    pmt::pmt_t metadata = pmt::car(good.to_message());
    pmt::pmt_t data = good_data;
    for (int edits = 0; edits < 8 && !input.empty(); ++edits) {
        const int edit = input.below(n_pdu_edits);
        if (edit == set_known_key) {
            const pmt::pmt_t key = pmt::mp(input.one_of(known_keys));
            metadata = pmt::dict_add(metadata, key, any_value(input));
        } else if (edit <= erase_own_key) {
            const pdu::entry own = input.one_of(good.metadata());
            metadata = pmt::dict_delete(metadata, own.key);
            if (edit == nudge_own_key && pmt::is_integer(own.value)) {
                const long value = pmt::to_long(own.value) + input.next<std::int16_t>();
                metadata = pmt::dict_add(metadata, own.key, pmt::from_long(value));
            } else if (edit != erase_own_key) {
                metadata = pmt::dict_add(metadata, own.key, any_value(input));
            }
        } else if (edit == prepend_entry) {
            const pmt::pmt_t key = any_value(input);
            metadata = pmt::dcons(pmt::cons(key, any_value(input)), metadata);
        } else if (edit == resize_data) {
            data = resized(good_data, input.next<std::uint16_t>() % 5000);
        } else if (edit == overwrite_data) {
            data = resized(good_data, pmt::length(good_data));
            overwrite(data, input);
        } else if (edit == replace_data) {
            data = any_value(input);
        } else {
            return edit == replace_message ? any_value(input)
                                           : pmt::cons(any_value(input), data);
        }
    }
    return pmt::cons(metadata, data);
}

struct block_result {
    messages out;
    messages errors;
    samples burst;
};

block_result result_of(hand_driven& driven, const pmt::pmt_t& message)
{
    driven.send(message);
    block_result result = { driven.take("out"), driven.take("error"), {} };
    driven.pull(result.burst);
    return result;
}

void check_refusal(const pmt::pmt_t& message, const block_result& result)
{
    ASSERT_EQ(result.errors.size(), 1U);
    ASSERT_TRUE(result.out.empty() && result.burst.empty());
    const pdu refused(result.errors[0]);
    ASSERT_TRUE(refused.find("message") == message ||
                pmt::cdr(result.errors[0]) == pmt::cdr(message))
        << "the message is not handed back";
    // The words of PMT or of the standard library would show that a check is missing.
    const std::string reason = refused.text("reason").value();
    const std::string start = reason.substr(0, reason.find(' '));
    ASSERT_TRUE(start != reason && start.find("pmt") == std::string::npos &&
                start.find("::") == std::string::npos)
        << reason;
}

void check_acceptance(const pmt::pmt_t& message, const block_result& result)
{
    ASSERT_TRUE(result.errors.empty());
    ASSERT_EQ(result.out.size(), result.burst.empty() ? 1U : 0U);
    for (const gr_complex sample : result.burst) {
        ASSERT_TRUE(std::abs(sample.real()) <= 1 && std::abs(sample.imag()) <= 1);
    }
    if (!result.out.empty()) {
        ASSERT_TRUE(pdu(result.out[0]).find("mine") == pdu(message).find("mine"))
            << "a key of the user's is lost";
    }
}

//! The PDU for a \p mode of any format, or \p good if the blocks ahead refuse the mode.
pdu in_any_format(const block_under_test& tested, const phy_mode& mode, const pdu& good)
{
    try {
        return tested.prepare(psdu_in_mode(numbered_frame(0, 60), mode));
    } catch (const std::out_of_range&) {
        return good;
    }
}

void fuzz_pdu(fuzz_input input)
{
    const block_under_test tested = input.one_of(every_pdu_block());
    SCOPED_TRACE(tested.name);
    const phy_mode mode = input.mode();
    pdu psdu = psdu_in_mode(numbered_frame(0, 36 + input.below(256)), mode);
    psdu.set_integer("mine", 1);
    const pdu good = tested.prepare(psdu);
    const pdu start =
        input.below(2) == 0 ? good : in_any_format(tested, input.any_mode(4), good);
    const pmt::pmt_t message = spoiled(start, input);

    const std::shared_ptr<pdu_block> block = tested.make();
    hand_driven driven(block);
    const block_result before = result_of(driven, good.to_message());
    const block_result result = result_of(driven, message);
    const block_result after = result_of(driven, good.to_message());

    ASSERT_TRUE(before.errors.empty() && after.errors.empty());
    ASSERT_EQ(block->errors(), result.errors.size());
    ASSERT_EQ(block->errors() + block->frames(), 3U);
    if (!result.errors.empty()) {
        check_refusal(message, result);
    } else if (tested.stateless) {
        check_acceptance(message, result);
    }
    if (tested.stateless) {
        ASSERT_TRUE(before.burst == after.burst);
        ASSERT_EQ(before.out.size(), after.out.size());
        ASSERT_TRUE(before.out.empty() || pmt::equal(before.out[0], after.out[0]));
    }
}

std::vector<octets> pdu_seeds()
{
    constexpr std::uint8_t tx_time = 3;
    const octets edits[] = {
        { set_known_key, tx_time, tuple_of_values, small_integer, 5, small_integer, 0 },
        { nudge_own_key, 3, 1, 0, erase_own_key, 1 },
        { overwrite_data, 8, 0, 64, 0, 0xff, 0xff, 0xff, 0xff },
        { resize_data, 0, 0 },
        { replace_message, known_word, 1 }
    };
    std::vector<octets> seeds;
    for (std::size_t block = 0; block < every_pdu_block().size(); ++block) {
        for (const octets& edit : edits) {
            const auto mode_bits = static_cast<std::uint8_t>(seeds.size() % 4 * 9);
            seeds.push_back(
                joined({ low_octets(block, 1), { 12, mode_bits, 9, 0 }, edit }));
        }
        for (std::size_t format = block % 2; format < ppdu_formats().size();
             format += 2) {
            seeds.push_back(joined(
                { low_octets(block, 1), { 4, 0, 9, 1 }, low_octets(format, 1), { 3 } }));
        }
    }
    return seeds;
}

//! Whatever the tags that a radio or a file puts on the samples, the frame comes out.
void fuzz_tags(fuzz_input input)
{
    const octets frame = numbered_frame(0, 36);
    samples air = transmit(frame, phy_mode::non_ht(7));
    air.resize(air.size() + 1000);
    const auto form =
        input.below(2) == 0 ? metadata_form::wlan : metadata_form::ieee802_11;
    hand_driven driven(receiver::make({}, 0, form));
    std::vector<gr::tag_t> tags;
    while (tags.size() < 8 && !input.empty()) {
        gr::tag_t& tag = tags.emplace_back();
        tag.key = pmt::mp(input.below(2) == 0 ? "rx_time" : "rx_freq");
        tag.offset = input.next<std::uint16_t>() % air.size();
        tag.value = any_value(input);
    }
    driven.push(air, tags);
    driven.push(air);

    const messages out = driven.take("out");
    ASSERT_EQ(out.size(), 2U);
    for (const pmt::pmt_t& message : out) {
        const pdu received(message);
        ASSERT_TRUE(std::equal(
            received.octets().begin(), received.octets().end(), frame.begin()));
        for (const pdu::entry& item : received.metadata()) {
            ASSERT_TRUE(!pmt::is_real(item.value) ||
                        std::isfinite(pmt::to_double(item.value)))
                << item.name;
        }
        if (const pmt::pmt_t time = received.find("rx_time")) {
            const double fraction = pmt::to_double(pmt::tuple_ref(time, 1));
            ASSERT_TRUE(fraction >= 0 && fraction < 1) << fraction;
        }
    }
}

std::vector<octets> tag_seeds()
{
    const octets half = { real_number, 0, 0, 0, 0, 0, 0, 0xe0, 0x3f };
    const octets time = joined({ { 0, 0, 0, tuple_of_values, small_integer, 9 }, half });
    const octets frequency = joined({ { 1, 100, 0 }, half });
    return { joined({ { 0 }, time, frequency }), joined({ { 1 }, frequency, time }) };
}

} // namespace

const fuzz_target pdu_target = { "pdu", fuzz_pdu, pdu_seeds };
const fuzz_target tag_target = { "tags", fuzz_tags, tag_seeds };

} // namespace gr::wlan::test
