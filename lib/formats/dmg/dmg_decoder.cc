// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_decoder.h"

#include "base/checks.h"
#include "formats/dmg/dmg_encoder.h"
#include "formats/dmg/edmg_layout.h"
#include "formats/dmg/unconfirmed.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace gr::wlan::dmg {
namespace {

template <typename Soft>
constexpr Soft certain_zero = std::is_integral_v<Soft>
                                  ? -127
                                  : -std::numeric_limits<Soft>::infinity();

float combined(float first, float copy, bool masked)
{
    return masked ? first - copy : first + copy;
}

std::int8_t combined(std::int8_t first, std::int8_t copy, bool masked)
{
    return static_cast<std::int8_t>(
        std::clamp(first + (masked ? -copy : copy), -127, 127));
}

//! Whole codewords, with repetitions added together and punctured bits erased.
template <typename Soft>
std::vector<Soft> restored_words(const Soft* soft, const sc_coding& coding, int n_words)
{
    std::vector<Soft> words(std::size_t{ 1 } * n_words * coding.n);
    const bit_view mask = repetition_mask();
    for (Soft* word = words.data(); n_words > 0; --n_words) {
        std::copy_n(soft, coding.k, word);
        std::copy(soft + coding.k,
                  soft + coding.n_sent(),
                  word + coding.k + coding.n_punctured);
        for (int i = 0; i < coding.k - coding.n_data; ++i) {
            word[i] = combined(soft[i], soft[coding.n_data + i], mask[i]);
            word[coding.n_data + i] = certain_zero<Soft>;
        }
        soft += coding.n_sent();
        word += coding.n;
    }
    return words;
}

//! Decodes \p words. The PSDU gets the first n_data(word) bits of each, still scrambled.
template <typename Soft, typename Count>
decoded_data
decode_words(ldpc_codeword_decoder& decoder, span<const Soft> words, const Count& n_data)
{
    const std::size_t each = octets_for(decoder.code().k());
    decoded_data result;
    result.codewords.resize(words.size() / decoder.code().n());
    std::vector<std::uint8_t> information(result.codewords.size() * each);
    decoder.decode_packed(words, information, result.codewords);

    packed_bits bits;
    bits.octets.reserve(information.size());
    result.ok = true;
    for (std::size_t word = 0; word < result.codewords.size(); ++word) {
        append(&information[word * each], 0, n_data(word), bits);
        result.ok = result.ok && result.codewords[word].ok;
        result.iterations += result.codewords[word].iterations;
    }
    result.iterations /= static_cast<double>(result.codewords.size());
    result.psdu = std::move(bits.octets);
    return result;
}

std::uint64_t as_word(span<const std::uint8_t> octets)
{
    std::uint64_t word = 0;
    std::memcpy(&word, octets.data(), octets.size());
    return word;
}

} // namespace

part_decoder::part_decoder(const ldpc_decoder_options& options)
    : d_options(options), d_header_a(options)
{
}

ldpc_codeword_decoder& part_decoder::decoder_for(const ldpc_code& code)
{
    for (ldpc_codeword_decoder& decoder : d_decoders) {
        if (decoder.code().n() == code.n() && decoder.code().k() == code.k()) {
            return decoder;
        }
    }
    return d_decoders.emplace_back(code, d_options);
}

std::uint64_t part_decoder::sc_header(span<const float> soft)
{
    std::array<float, edmg::code_n> word{};
    const bit_view mask = repetition_mask();
    int sent = 0;
    for (const edmg::run& run : edmg::copy_runs(edmg_phy::sc)) {
        for (int bit = run.first; bit < run.first + run.count; ++bit, ++sent) {
            const bool masked = sent >= edmg::copy_size && mask[sent - edmg::copy_size];
            word[bit] =
                combined(word[bit], soft[sent] - soft[header_symbols + sent], masked);
        }
    }
    std::fill(&word[sc_header_bits], &word[edmg::code_k], certain_zero<float>);
    decoded_data header = decode_words<float>(
        decoder_for(edmg::code()), word, [](std::size_t) { return sc_header_bits; });
    d_seed = sc_field::seed.of(header.psdu[0]);
    d_state = scramble_after(sc_clear_bits, header.psdu, std::max(1, d_seed));
    return as_word(header.psdu);
}

edmg_header_result part_decoder::header_a(span<const float> soft, bool is_first)
{
    std::vector<float> later(soft.begin(), soft.end());
    if (is_first) {
        recast_first_header_a(later);
    }
    edmg_header_result result =
        d_header_a.decode(later, edmg_scrambler_state(d_seed, d_state));
    d_state = edmg_scrambler_state(d_seed, result.state);
    return result;
}

template <typename Soft>
decoded_data part_decoder::data(span<const Soft> soft, const ppdu& part)
{
    const sc_coding coding(part.mode);
    const int n_words = coding.n_codewords(part.length);
    const int n_filling = static_cast<int>(soft.size()) - n_words * coding.n_sent();
    soft = soft.first(soft.size() - n_filling);
    std::vector<Soft> restored;
    if (coding.repeated || coding.n_punctured > 0) {
        restored = restored_words(soft.data(), coding, n_words);
        soft = restored;
    }
    decoded_data result = decode_words(
        decoder_for(coding.code()), soft, [&](std::size_t) { return coding.n_data; });
    result.psdu.resize(part.length);
    scramble({ result.psdu.data(), 8 * result.psdu.size() }, result.psdu.data(), d_state);
    d_state = advance_scrambler(d_state, n_words * coding.n_data + n_filling);
    result.scrambler_seed = d_seed;
    result.ok = result.ok && d_seed != 0;
    return result;
}

template decoded_data part_decoder::data(span<const float>, const ppdu&);
template decoded_data part_decoder::data(span<const std::int8_t>, const ppdu&);

//! The header and what follows it, from codewords with \p n_data data bits each.
decoded_data part_decoder::control_octets(span<const float> soft, span<const int> n_data)
{
    constexpr int n_parity = control_coding::parity_bits;
    std::vector<float> words(n_data.size() * edmg::code_n, certain_zero<float>);
    const float* next = soft.data();
    for (std::size_t i = 0; i < n_data.size(); ++i) {
        std::copy_n(next, n_data[i], &words[i * edmg::code_n]);
        std::copy_n(next + n_data[i], n_parity, &words[i * edmg::code_n + edmg::code_k]);
        next += n_data[i] + n_parity;
    }
    words[0] = certain_zero<float>; // The differential reference.
    decoded_data result = decode_words<float>(
        decoder_for(edmg::code()), words, [&](std::size_t word) { return n_data[word]; });
    result.scrambler_seed = control_field::seed.of(result.psdu[0]);
    scramble_after(control_clear_bits, result.psdu, control_state(result.psdu[0]));
    return result;
}

std::uint64_t part_decoder::control_header(span<const float> soft)
{
    const decoded_data first = control_octets(soft, { &control_coding::first_bits, 1 });
    return as_word({ first.psdu.data(), control_coding::header_bits / 8 });
}

decoded_data part_decoder::control(span<const float> soft, int length)
{
    const control_coding coding(length);
    std::vector<int> n_data(coding.n_codewords);
    for (int word = 0; word < coding.n_codewords; ++word) {
        n_data[word] = coding.n_data(word);
    }
    decoded_data result = control_octets(soft, n_data);
    result.psdu.erase(result.psdu.begin(), result.psdu.end() - length);
    return result;
}

decoded_data part_decoder::packet(span<const float> soft, const ppdu& part)
{
    check_size("soft", soft.size(), coded_size({ &part, 1 }), "values");
    if (is_control(part.mode)) {
        return control(soft, part.length);
    }
    constexpr int header_size = 2 * header_symbols;
    sc_header(soft.first(header_size));
    soft = soft.subspan(header_size);
    if (is_edmg(part.mode)) {
        header_a(soft.first(header_size), true);
        soft = soft.subspan(header_size);
    }
    return data(soft, part);
}

} // namespace gr::wlan::dmg
