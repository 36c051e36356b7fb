// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_encoder.h"

#include "formats/dmg/edmg_layout.h"
#include "formats/dmg/unconfirmed.h"
#include "kernels/bits.h"

#include <algorithm>
#include <cstring>
#include <functional>

namespace gr::wlan::dmg {
namespace {

using octet_row = std::vector<std::uint8_t>;

void append_all(bit_view bits, packed_bits& to) { append(bits.data, 0, bits.size, to); }

//! Codewords, each on whole octets. Information bits that are not set are zero.
class codeword_batch
{
public:
    codeword_batch(ldpc_code code, int count)
        : d_code(std::move(code)),
          d_count(count),
          d_k_octets(octets_for(d_code.k())),
          d_n_octets(octets_for(d_code.n())),
          d_information(count * d_k_octets),
          d_words(count * d_n_octets)
    {
    }

    void set(int word, const std::uint8_t* from, std::size_t first, int n_bits)
    {
        kernels::copy_bits(from, first, &d_information[word * d_k_octets], 0, n_bits);
    }

    void encode(data_stages* trace)
    {
        d_code.encode_packed(d_information, d_words);
        for (int word = 0; trace != nullptr && word < d_count; ++word) {
            append((*this)[word], 0, d_code.k(), trace->shortened);
            append((*this)[word], 0, d_code.n(), trace->encoded);
        }
    }

    std::uint8_t* operator[](int word) { return &d_words[word * d_n_octets]; }

private:
    ldpc_code d_code;
    int d_count;
    std::size_t d_k_octets;
    std::size_t d_n_octets;
    octet_row d_information;
    octet_row d_words;
};

//! Appends the parts of a packet, and runs one scrambler (IEEE 802.11-2020 20.3.9)
//! through them.
class packet_encoder
{
public:
    packet_encoder(span<const ppdu> packet, packed_bits& coded, data_stages* trace)
        : d_coded(coded), d_trace(trace)
    {
        coded.resize(0);
        coded.octets.reserve(octets_for(coded_size(packet)));
    }

    void add_control(const std::uint8_t* psdu, int length, int seed)
    {
        const control_coding coding(length);
        const std::uint64_t header = control_header(length, seed);
        octet_row bits(coding.n_bits / 8);
        std::memcpy(bits.data(), &header, control_coding::header_bits / 8);
        std::copy_n(psdu, length, &bits[control_coding::header_bits / 8]);
        start_scrambler(bits, control_clear_bits, control_state(header));

        codeword_batch words(edmg::code(), coding.n_codewords);
        for (int word = 0, first = 0; word < coding.n_codewords; ++word) {
            words.set(word, bits.data(), first, coding.n_data(word));
            first += coding.n_data(word);
        }
        words.encode(d_trace);
        for (int word = 0; word < coding.n_codewords; ++word) {
            append(words[word], 0, coding.n_data(word), d_coded);
            append(words[word], edmg::code_k, control_coding::parity_bits, d_coded);
        }
    }

    void add_sc_header(std::uint64_t header)
    {
        std::uint8_t bits[sc_header_bits / 8];
        std::memcpy(bits, &header, sizeof bits);
        d_seed = sc_field::seed.of(header);
        start_scrambler(bits, sc_clear_bits, d_seed);
        codeword_batch words(edmg::code(), 1);
        words.set(0, bits, 0, sc_header_bits);
        words.encode(d_trace);
        for (const edmg::run& run : edmg::copy_runs(edmg_phy::sc)) {
            append(words[0], run.first, run.count, d_coded);
        }
        constexpr int block = header_symbols / 8;
        d_coded.resize(2 * header_symbols);
        std::uint8_t* first = d_coded.octets.data();
        std::uint8_t* copy = first + block / 2;
        kernels::xor_octets(copy, repetition_mask().data, copy, block / 2);
        std::transform(first, first + block, first + block, std::bit_not<>());
    }

    void add_header_a(bit_view header, bool is_first)
    {
        const int state = edmg_scrambler_state(d_seed, d_state);
        const edmg_header_stages all =
            is_first ? edmg_first_header_a(header, state) : edmg_header_a(header, state);
        d_state = edmg_scrambler_state(d_seed, all.state);
        append_all(all.coded, d_coded);
        if (d_trace != nullptr) {
            append_all(all.data, d_trace->data);
            append_all(all.scrambled, d_trace->scrambled);
            append_all(all.shortened, d_trace->shortened);
            append_all(all.encoded, d_trace->encoded);
        }
    }

    void add_data(const std::uint8_t* psdu, const ppdu& part)
    {
        const sc_coding coding(part.mode);
        const int n_words = coding.n_codewords(part.length);
        const int n_data = n_words * coding.n_data;
        const int n_filling =
            coding.n_blocks(part.length) * coding.n_cbps() - n_words * coding.n_sent();
        packed_bits bits;
        bits.resize(n_data + n_filling);
        std::copy_n(psdu, part.length, bits.octets.begin());
        note(&data_stages::data, bits);
        d_state = scramble(bits, bits.octets.data(), d_state);
        note(&data_stages::scrambled, bits);

        codeword_batch words(coding.code(), n_words);
        for (int word = 0; word < n_words; ++word) {
            words.set(word, bits.octets.data(), word * coding.n_data, coding.n_data);
        }
        words.encode(d_trace);
        for (int word = 0; word < n_words; ++word) {
            add_codeword(words[word], coding);
        }
        append(bits.octets.data(), n_data, n_filling, d_coded);
    }

private:
    void note(packed_bits data_stages::*stage, bit_view bits)
    {
        if (d_trace != nullptr) {
            append_all(bits, d_trace->*stage);
        }
    }

    void start_scrambler(span<std::uint8_t> octets, int n_clear, int state)
    {
        const bit_view bits{ octets.data(), 8 * octets.size() };
        note(&data_stages::data, bits);
        d_state = scramble_after(n_clear, octets, state);
        note(&data_stages::scrambled, bits);
    }

    void add_codeword(std::uint8_t* word, const sc_coding& coding)
    {
        if (coding.repeated) {
            const int n_octets = coding.n_data / 8;
            kernels::xor_octets(word, repetition_mask().data, word + n_octets, n_octets);
        }
        if (coding.n_punctured == 0) {
            append(word, 0, coding.n, d_coded);
        } else {
            append(word, 0, coding.k, d_coded);
            const int parity = coding.k + coding.n_punctured;
            append(word, parity, coding.n - parity, d_coded);
        }
    }

    packed_bits& d_coded;
    data_stages* d_trace;
    int d_seed = 0;
    int d_state = 0;
};

} // namespace

void append(const std::uint8_t* from,
            std::size_t first,
            std::size_t count,
            packed_bits& to)
{
    const std::size_t position = to.size;
    if (count > 0) {
        to.resize(position + count);
        kernels::copy_bits(from, first, to.octets.data(), position, count);
    }
}

int scramble_after(int n_clear, span<std::uint8_t> octets, int state)
{
    const unsigned clear = (1U << n_clear) - 1;
    const unsigned first = octets[0];
    state = scramble({ octets.data(), 8 * octets.size() },
                     octets.data(),
                     advance_scrambler(state, -n_clear));
    octets[0] = (octets[0] & ~clear) | (first & clear);
    return state;
}

bit_view repetition_mask()
{
    static const packed_bits mask = [] {
        packed_bits bits;
        bits.resize(1344 / 4);
        scramble(bits, bits.octets.data(), 127);
        return bits;
    }();
    return mask;
}

void encode_sc_packet(std::uint64_t header,
                      span<const packed_bits> headers_a,
                      span<const ppdu> packet,
                      span<const std::uint8_t* const> psdus,
                      packed_bits& coded,
                      data_stages* trace)
{
    packet_encoder encoder(packet, coded, trace);
    encoder.add_sc_header(header);
    for (std::size_t i = 0; i < packet.size(); ++i) {
        if (i < headers_a.size()) {
            encoder.add_header_a(headers_a[i], i == 0);
        }
        encoder.add_data(psdus[i], packet[i]);
    }
}

void encode_packet(span<const ppdu> packet,
                   span<const std::uint8_t* const> psdus,
                   int seed,
                   packed_bits& coded,
                   data_stages* trace)
{
    validate_seed(seed);
    const ppdu& first = packet[0];
    if (is_control(first.mode)) {
        packet_encoder(packet, coded, trace).add_control(psdus[0], first.length, seed);
    } else if (!is_edmg(first.mode)) {
        encode_sc_packet(sc_header(first, seed), {}, packet, psdus, coded, trace);
    } else {
        std::vector<packed_bits> headers;
        for (const ppdu& part : packet) {
            headers.push_back(header_a(part, headers.size() + 1 < packet.size()));
        }
        encode_sc_packet(l_header(packet, seed), headers, packet, psdus, coded, trace);
    }
}

} // namespace gr::wlan::dmg
