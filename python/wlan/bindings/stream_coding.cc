// SPDX-License-Identifier: GPL-3.0-or-later

#include "module.h"

#include <gnuradio/wlan/blocks/stream_coding.h>

// The scrambler and the LDPC codes on streams.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

void bind_stream_scrambler(py::module_& module)
{
    block_class<scrambler_bb, gr::sync_block>(
        module, "scrambler_bb", R"(Scrambles or descrambles a stream with x^7 + x^4 + 1.

packed      eight bits to a byte, the first lowest; otherwise one
length_tag  if not empty, the sequence restarts at each tag with this key
degree      11 for x^11 + x^9 + 1, the sequence of EHT, with seeds up to 2047)")
        .def(py::init(&scrambler_bb::make),
             "seed"_a = default_seed,
             "packed"_a = false,
             "length_tag"_a = "",
             "degree"_a = legacy_scrambler_degree)
        .def("seed", &scrambler_bb::seed, "The state from which the sequence starts.")
        .def("set_seed",
             &scrambler_bb::set_seed,
             "seed"_a,
             "It applies from the next tag, or at once if no tag is named.");
}

void bind_stream_ldpc(py::module_& module)
{
    const block_class<codeword_block, gr::block> base(
        module, "codeword_block", R"(A block that codes a stream word by word.

A packed stream is one unbroken run of bits, eight to a byte, the first lowest. A tag stays
with its information bit. The value of length_tag becomes its packet's length in the output.)");

    block_class<ldpc_encoder_bb, codeword_block>(
        module, "ldpc_encoder_bb", "Turns each k bits of a stream into a codeword of n.")
        .def(py::init(&ldpc_encoder_bb::make),
             "code"_a,
             "packed"_a = false,
             "length_tag"_a = "packet_len");

    block_class<ldpc_decoder_fb, codeword_block>(
        module,
        "ldpc_decoder_fb",
        R"(Turns each n floats of a stream, positive for 1, into k bits.

Where decoding fails, the bits are the best guess. max_iterations and algorithm are as for
LdpcCode.decode().)")
        .def(py::init([](const ldpc_code& code,
                         bool packed,
                         int max_iterations,
                         const std::string& algorithm,
                         const std::string& length_tag) {
                 return ldpc_decoder_fb::make(
                     code,
                     packed,
                     { max_iterations, parse_ldpc_algorithm(algorithm) },
                     length_tag);
             }),
             "code"_a,
             "packed"_a = false,
             "max_iterations"_a = ldpc_decoder_options{}.max_iterations,
             "algorithm"_a = "min_sum",
             "length_tag"_a = "packet_len")
        .def("codewords", &ldpc_decoder_fb::codewords, "The words decoded so far.")
        .def("failures", &ldpc_decoder_fb::failures, "Those that gave no codeword.");
}

const binding stream_coding(stage::blocks, [](py::module_& module) {
    bind_stream_scrambler(module);
    bind_stream_ldpc(module);
});

} // namespace
} // namespace gr::wlan::python
