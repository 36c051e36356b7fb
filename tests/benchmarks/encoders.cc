// SPDX-License-Identifier: GPL-3.0-or-later

#include "alist_file.h"
#include "measure.h"

#include <gnuradio/digital/additive_scrambler_bb.h>
#include <gnuradio/fec/ldpc_encoder.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/vector_path.h>

#include <cstring>

// The scrambler and the encoders beside memcpy and GNU Radio's own, in information bits.

namespace gr::wlan::bench {
namespace {

using octets = std::vector<std::uint8_t>;

constexpr std::size_t words_in_batch = 64;

ldpc_code code_of(const benchmark::State& state)
{
    return ldpc_code::ht(static_cast<int>(state.range(0)), ht_code_rates[state.range(1)]);
}

void copy_octets(benchmark::State& state)
{
    const octets in = random_values(state.range(0));
    octets out(in.size());
    benchmark::DoNotOptimize(out.data());
    measure(state, "bit", 8.0 * in.size(), [&] {
        std::memcpy(out.data(), in.data(), in.size());
    });
}

void scramble_packed(benchmark::State& state)
{
    const octets in = random_values(state.range(0));
    octets out(in.size());
    state.SetLabel(vector_path());
    measure(state, "bit", 8.0 * in.size(), [&] {
        scramble({ in.data(), 8 * in.size() }, out.data(), default_seed);
    });
}

void scramble_gr_digital(benchmark::State& state)
{
    const octets in = random_values(8 * state.range(0), 1);
    octets out(in.size());
    const auto block = digital::additive_scrambler_bb::make(0x09, 0x7f, 6);
    gr_vector_const_void_star inputs{ in.data() };
    gr_vector_void_star outputs{ out.data() };
    measure(state, "bit", in.size(), [&] {
        block->work(static_cast<int>(in.size()), inputs, outputs);
    });
}

void ldpc_encode_packed(benchmark::State& state)
{
    const ldpc_code code = code_of(state);
    const octets in = random_values(words_in_batch * octets_for(code.k()));
    octets out(words_in_batch * octets_for(code.n()));
    state.SetLabel(code.rate().to_string());
    measure(
        state, "bit", words_in_batch * code.k(), [&] { code.encode_packed(in, out); });
}

void ldpc_encode_one_word(benchmark::State& state)
{
    const ldpc_code code = code_of(state);
    const octets in = random_values(octets_for(code.k()));
    octets out(octets_for(code.n()));
    state.SetLabel(code.rate().to_string());
    measure(state, "bit", code.k(), [&] { code.encode_packed(in, out); });
}

void ldpc_encode_unpacked(benchmark::State& state)
{
    const ldpc_code code = code_of(state);
    const octets in = random_values(words_in_batch * code.k(), 1);
    octets out(words_in_batch * code.n());
    state.SetLabel(code.rate().to_string());
    measure(state, "bit", in.size(), [&] { code.encode(in, out); });
}

//! gr-fec has the same work to do, although its codewords are not the standard's.
void ldpc_encode_gr_fec(benchmark::State& state)
{
    const alist_file matrix(code_of(state));
    const auto encoder = fec::ldpc_encoder::make(matrix.path());
    octets in = random_values(encoder->get_input_size(), 1);
    octets out(encoder->get_output_size());
    state.SetLabel(code_of(state).rate().to_string());
    measure(
        state, "bit", in.size(), [&] { encoder->generic_work(in.data(), out.data()); });
}

void encode_psdu(benchmark::State& state, fec_coding coding)
{
    const phy_mode mode = phy_mode::ht(static_cast<int>(state.range(0)), coding);
    const octets psdu = random_values(state.range(1));
    data_encoder encoder;
    measure(state, "bit", 8.0 * psdu.size(), [&] { encoder.encode(psdu, mode); });
}

void all_ht_codes(benchmark::internal::Benchmark* runs)
{
    runs->ArgNames({ "n", "rate" })->ArgsProduct({ { 648, 1296, 1944 }, { 0, 1, 2, 3 } });
}

void psdu_sizes(benchmark::internal::Benchmark* runs)
{
    runs->ArgNames({ "mcs", "octets" })->ArgsProduct({ { 3, 7 }, { 1500, 15000 } });
}

BENCHMARK(copy_octets)->Arg(1500)->Arg(15000);
BENCHMARK(scramble_packed)->Arg(1500)->Arg(15000);
BENCHMARK(scramble_gr_digital)->Arg(1500);
BENCHMARK(ldpc_encode_packed)->Apply(all_ht_codes);
BENCHMARK(ldpc_encode_one_word)->Apply(all_ht_codes);
BENCHMARK(ldpc_encode_unpacked)->Apply(all_ht_codes);
BENCHMARK(ldpc_encode_gr_fec)
    ->ArgNames({ "n", "rate" })
    ->ArgsProduct({ { 1944 }, { 0, 3 } });
BENCHMARK_CAPTURE(encode_psdu, ldpc, fec_coding::ldpc)->Apply(psdu_sizes);
BENCHMARK_CAPTURE(encode_psdu, bcc, fec_coding::bcc)->Apply(psdu_sizes);

} // namespace
} // namespace gr::wlan::bench
