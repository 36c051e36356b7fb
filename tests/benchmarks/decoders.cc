// SPDX-License-Identifier: GPL-3.0-or-later

#include "alist_file.h"
#include "measure.h"

#include <gnuradio/fec/cc_decoder.h>
#include <gnuradio/fec/ldpc_decoder.h>
#include <gnuradio/wlan/formats/data_decoder.h>
#include <gnuradio/wlan/formats/data_encoder.h>

#include <cmath>

// The decoders beside GNU Radio's own, in information bits.

namespace gr::wlan::bench {
namespace {

//! Enough that the CPU cannot learn when each word stops.
constexpr std::size_t noisy_words = 256;

//! For BPSK at an Eb/N0 in dB.
double noise_variance(code_rate rate, double ebn0)
{
    return rate.denominator / (2 * rate.numerator * std::pow(10, ebn0 / 10));
}

std::vector<float>
with_noise(const std::vector<std::uint8_t>& bits, code_rate rate, double ebn0)
{
    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, std::sqrt(noise_variance(rate, ebn0)));
    std::vector<float> soft(bits.size());
    std::transform(bits.begin(), bits.end(), soft.begin(), [&](int bit) {
        return 2.0F * bit - 1 + noise(random);
    });
    return soft;
}

template <typename Soft>
std::vector<Soft> as_type(const std::vector<float>& soft)
{
    if constexpr (std::is_same_v<Soft, float>) {
        return soft;
    } else {
        std::vector<Soft> quantized(soft.size());
        quantize_soft_bits(soft, quantized);
        return quantized;
    }
}

//! A code from the arguments n, rate and Eb/N0 in hundredths of a dB, with noisy words.
struct noisy_code {
    ldpc_code code;
    std::vector<float> soft;

    explicit noisy_code(benchmark::State& state)
        : code(ldpc_code::ht(static_cast<int>(state.range(0)),
                             ht_code_rates[state.range(1)]))
    {
        std::vector<std::uint8_t> words(noisy_words * code.n());
        code.encode(random_values(noisy_words * code.k(), 1), words);
        soft = with_noise(words, code.rate(), state.range(2) / 100.0);
        state.SetLabel(code.rate().to_string());
    }
};

template <typename Soft>
void decode_words(benchmark::State& state, std::size_t at_once)
{
    const noisy_code given(state);
    const std::vector<Soft> soft = as_type<Soft>(given.soft);
    const std::size_t size = at_once * given.code.n();
    ldpc_codeword_decoder decoder(given.code);
    std::vector<std::uint8_t> bits(at_once * given.code.k());
    std::vector<ldpc_status> status(at_once);
    measure(state, "bit", noisy_words * given.code.k(), [&] {
        for (std::size_t done = 0; done < soft.size(); done += size) {
            decoder.decode(span<const Soft>(&soft[done], size), bits, status);
        }
    });
}

void ldpc_decode_batch(benchmark::State& state) { decode_words<std::int8_t>(state, 32); }
void ldpc_decode_one_word(benchmark::State& state)
{
    decode_words<std::int8_t>(state, 1);
}
void ldpc_decode_floats(benchmark::State& state) { decode_words<float>(state, 32); }

//! gr-fec also stops at a codeword. Its input is scaled to the noise that it assumes.
void ldpc_decode_gr_fec(benchmark::State& state)
{
    noisy_code given(state);
    const alist_file matrix(given.code);
    const auto decoder = fec::ldpc_decoder::make(matrix.path());
    const double variance = noise_variance(given.code.rate(), state.range(2) / 100.0);
    for (float& value : given.soft) {
        value *= 0.5 / variance;
    }
    std::vector<std::uint8_t> bits(given.code.k());
    std::size_t word = 0;
    measure(state, "bit", bits.size(), [&] {
        decoder->generic_work(&given.soft[word++ % noisy_words * given.code.n()],
                              bits.data());
    });
    state.counters["last_iterations"] = decoder->get_iterations();
}

std::vector<float> noisy_convolution(std::size_t n_bits)
{
    std::vector<std::uint8_t> bits = random_values(n_bits - bcc_tail_bits, 1);
    bits.resize(n_bits);
    packed_bits coded;
    bcc_encode(pack_bits(bits), { 1, 2 }, coded);
    return with_noise(unpack_bits(coded), { 1, 2 }, 4);
}

void viterbi(benchmark::State& state)
{
    const std::size_t n_bits = state.range(0);
    const auto soft = as_type<std::int8_t>(noisy_convolution(n_bits));
    viterbi_decoder decoder;
    packed_bits bits;
    measure(state, "bit", n_bits, [&] { decoder.decode(soft, { 1, 2 }, n_bits, bits); });
}

void viterbi_gr_fec(benchmark::State& state)
{
    const std::size_t n_bits = state.range(0);
    std::vector<std::uint8_t> biased;
    for (const std::int8_t value : as_type<std::int8_t>(noisy_convolution(n_bits))) {
        biased.push_back(128 + 2 * value);
    }
    std::vector<std::uint8_t> bits(n_bits - bcc_tail_bits);
    const auto decoder =
        fec::code::cc_decoder::make(bits.size(), 7, 2, { 109, 79 }, 0, 0, CC_TERMINATED);
    measure(
        state, "bit", n_bits, [&] { decoder->generic_work(biased.data(), bits.data()); });
}

void decode_psdu(benchmark::State& state, fec_coding coding)
{
    const phy_mode mode = phy_mode::ht(7, coding);
    const std::vector<std::uint8_t> psdu = random_values(state.range(0));
    const auto soft =
        with_noise(unpack_bits(data_encoder().encode(psdu, mode)), mode.rate(), 5.5);
    data_decoder decoder;
    measure(state, "bit", 8.0 * psdu.size(), [&] {
        decoder.decode(soft, psdu.size(), mode);
    });
}

void decoded_codes(benchmark::internal::Benchmark* run)
{
    run->Args({ 1944, 0, 250 })->Args({ 1944, 3, 425 })->Args({ 648, 0, 300 });
}

BENCHMARK(ldpc_decode_batch)->Apply(decoded_codes);
BENCHMARK(ldpc_decode_one_word)->Apply(decoded_codes);
BENCHMARK(ldpc_decode_floats)->Apply(decoded_codes);
BENCHMARK(ldpc_decode_gr_fec)->Apply(decoded_codes);
BENCHMARK(viterbi)->Arg(24)->Arg(12006)->Arg(120006);
BENCHMARK(viterbi_gr_fec)->Arg(24)->Arg(12006)->Arg(120006);
BENCHMARK_CAPTURE(decode_psdu, ldpc, fec_coding::ldpc)->Arg(1500)->Arg(15000);
BENCHMARK_CAPTURE(decode_psdu, bcc, fec_coding::bcc)->Arg(1500)->Arg(15000);

} // namespace
} // namespace gr::wlan::bench
