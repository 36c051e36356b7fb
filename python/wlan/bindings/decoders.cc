// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "pickling.h"

#include "base/checks.h"
#include "base/thread_cache.h"

#include <gnuradio/wlan/blocks/decoders.h>
#include <pybind11/stl.h>

#include <optional>
#include <tuple>

// The decoders: numpy functions and blocks.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

constexpr const char* options_help = R"(
max_iterations  1 to 10000; decoding stops sooner once a codeword is found
algorithm       "min_sum" takes any scale. "sum_product" is the slow floating-point
                reference: it needs log-likelihood ratios, and usually 50 iterations.)";

array<float> as_soft_array(const py::object& soft)
{
    if (py::isinstance<array<float>>(soft)) {
        return py::reinterpret_borrow<array<float>>(soft);
    }
    const py::array given = py::module_::import("numpy").attr("asarray")(soft);
    const char kind = given.dtype().kind();
    if (kind != 'f' && kind != 'i') {
        refuse("soft holds ",
               py::str(given.dtype()).cast<std::string>(),
               ", but must hold signed real numbers, positive for 1",
               kind == 'u' || kind == 'b' ? "; for hard bits, pass 2.0 * bits - 1" : "");
    }
    return given;
}

array<float> as_soft_values(const py::object& soft)
{
    array<float> values = as_soft_array(soft);
    if (values.ndim() != 1) {
        refuse("soft has ", values.ndim(), " axes, but must have 1");
    }
    return values;
}

ldpc_decoder_options decoder_options(std::int64_t max_iterations,
                                     const std::string& algorithm)
{
    check_range(
        "max_iterations", max_iterations, 1, ldpc_decoder_options::iteration_limit);
    return { static_cast<int>(max_iterations), parse_ldpc_algorithm(algorithm) };
}

struct decoded_words {
    py::array bits;
    py::object ok;
    py::object iterations;
    py::object soft = py::none();
};

//! One field of each status, shaped as \p axes. With no axes it is a scalar.
template <typename Field>
py::object field_array(const std::vector<ldpc_status>& status,
                       Field ldpc_status::*field,
                       const shape& axes)
{
    py::array_t<Field> values(axes);
    std::transform(
        status.begin(), status.end(), values.mutable_data(), std::mem_fn(field));
    return axes.empty() ? py::object(values[py::tuple()]) : values;
}

decoded_words decode_words(const ldpc_code& code,
                           const py::object& soft,
                           std::int64_t max_iterations,
                           const std::string& algorithm,
                           bool soft_output)
{
    const ldpc_decoder_options options = decoder_options(max_iterations, algorithm);
    const array<float> values = as_soft_array(soft);
    shape axes = with_last_axis(values, "soft", code.n(), code.k());
    py::array_t<std::uint8_t> bits(axes);
    std::vector<ldpc_status> status(values.size() / code.n());
    std::vector<float> beliefs(soft_output ? values.size() : 0);
    without_gil([&, in = view(values), out = writable(bits)] {
        with_cached(
            std::tuple(code, options.max_iterations, options.algorithm),
            [&] { return ldpc_codeword_decoder(code, options); },
            [&](ldpc_codeword_decoder& decoder) {
                if (soft_output) {
                    decoder.decode_soft(in, out, status, beliefs);
                } else {
                    decoder.decode(in, out, status);
                }
                return true;
            });
    });
    axes.pop_back();
    decoded_words words{ bits,
                         field_array(status, &ldpc_status::ok, axes),
                         field_array(status, &ldpc_status::iterations, axes) };
    if (soft_output) {
        axes.push_back(code.n());
        words.soft = to_array(std::move(beliefs), axes);
    }
    return words;
}

//! The most bits that \p n_soft coded bits can stand for.
std::size_t bits_in(std::size_t n_soft, code_rate rate)
{
    const std::size_t n_bits = n_soft * rate.numerator / rate.denominator;
    if (bcc_coded_size(n_bits, rate) != n_soft) {
        refuse("soft has ",
               n_soft,
               " values, which no number of bits gives at rate ",
               rate.to_string(),
               "; n_bits can name a part");
    }
    return n_bits;
}

py::array_t<std::uint8_t> deconvolve(const py::object& soft,
                                     const std::string& rate,
                                     std::optional<std::int64_t> n_bits,
                                     bool tail)
{
    const array<float> values = as_soft_values(soft);
    const code_rate parsed = code_rate::parse(rate);
    check_range("n_bits", n_bits.value_or(0), 0, viterbi_decoder::max_bits);
    const std::size_t count = n_bits ? *n_bits : bits_in(values.size(), parsed);
    packed_bits bits;
    without_gil([&, in = view(values)] {
        viterbi_decoder().decode(
            in, parsed, count, bits, tail ? bcc_ending::tail : bcc_ending::open);
    });
    return unpacked(bits);
}

decoded_data decode_data(const py::object& soft,
                         std::int64_t length,
                         const phy_mode& mode,
                         std::int64_t max_iterations,
                         const std::string& algorithm)
{
    const ldpc_decoder_options options = decoder_options(max_iterations, algorithm);
    const array<float> values = as_soft_values(soft);
    return without_gil([&, in = view(values)] {
        return with_cached(
            std::pair(options.max_iterations, options.algorithm),
            [&] { return data_decoder(options); },
            [&](data_decoder& decoder) { return decoder.decode(in, length, mode); });
    });
}

template <auto Field>
py::object of_codewords(const decoded_data& data)
{
    return field_array(
        data.codewords, Field, { static_cast<py::ssize_t>(data.codewords.size()) });
}

void bind_results(py::module_& module)
{
    py::class_<ldpc_status>(module, "_LdpcStatus", "Part of a DecodedData's pickle.")
        .def(pickle_members(pickled("ok", &ldpc_status::ok),
                            pickled("iterations", &ldpc_status::iterations)));

    py::class_<decoded_words>(module, "DecodedWords", "What LdpcCode.decode() returns.")
        .def_readonly(
            "bits", &decoded_words::bits, "[..., k]; the best guess where not ok.")
        .def_readonly(
            "ok",
            &decoded_words::ok,
            "[...]: whether every bit was decided and every parity check holds.")
        .def_readonly("iterations",
                      &decoded_words::iterations,
                      "[...]; 0 where the input was a codeword already.")
        .def_readonly(
            "soft",
            &decoded_words::soft,
            "[..., n] a posteriori values, positive for 1; None unless asked for.")
        .def(
            "__bool__",
            [](const decoded_words& words) { return py::bool_(words.ok.attr("all")()); },
            "Whether every word is ok.")
        .def(pickle_members(pickled("bits", &decoded_words::bits),
                            pickled("ok", &decoded_words::ok),
                            pickled("iterations", &decoded_words::iterations),
                            pickled("soft", &decoded_words::soft)))
        .def("__repr__", [](const decoded_words& words) {
            return py::str("DecodedWords(bits={!r}, ok={!r}, iterations={!r})")
                .format(words.bits, words.ok, words.iterations);
        });

    py::class_<decoded_data>(module, "DecodedData", "What decode() returns.")
        .def_property_readonly(
            "psdu",
            [](const decoded_data& data) { return to_bytes(data.psdu); },
            "With its FCS, which has not been checked.")
        .def_readonly(
            "scrambler_seed",
            &decoded_data::scrambler_seed,
            "From the first SERVICE bits, 7 or in EHT 11; 0 if they are all zero.")
        .def_readonly("ok",
                      &decoded_data::ok,
                      "Whether there is a seed and, with LDPC, every codeword is ok. BCC "
                      "cannot tell that it failed.")
        .def_readonly("iterations",
                      &decoded_data::iterations,
                      "The mean for a codeword; 0 with BCC.")
        .def_property_readonly("codeword_ok",
                               &of_codewords<&ldpc_status::ok>,
                               "For each codeword; empty with BCC.")
        .def_property_readonly("codeword_iterations",
                               &of_codewords<&ldpc_status::iterations>,
                               "For each codeword; empty with BCC.")
        .def("__bool__", [](const decoded_data& data) { return data.ok; })
        .def(pickle_members(pickled("psdu", &decoded_data::psdu),
                            pickled("scrambler_seed", &decoded_data::scrambler_seed),
                            pickled("ok", &decoded_data::ok),
                            pickled("iterations", &decoded_data::iterations),
                            pickled("codewords", &decoded_data::codewords)))
        .def("__repr__", [](const decoded_data& data) {
            return py::str("DecodedData(psdu=<{} octets>, scrambler_seed={}, ok={}, "
                           "iterations={})")
                .format(data.psdu.size(), data.scrambler_seed, data.ok, data.iterations);
        });
}

void bind_decoding(py::module_& module)
{
    const ldpc_decoder_options usual;
    const auto max_iterations = "max_iterations"_a = usual.max_iterations;
    const auto algorithm = "algorithm"_a = to_string(usual.algorithm);
    const auto with_options = [](const char* text) {
        return text + std::string(options_help);
    };

    py::reinterpret_borrow<py::class_<ldpc_code>>(module.attr("LdpcCode"))
        .def("decode",
             &decode_words,
             "soft"_a,
             max_iterations,
             algorithm,
             "soft_output"_a = false,
             with_options(
                 R"(Decodes float32 [..., n] to .bits [..., k], .ok and .iterations.

Positive means 1, the opposite of MATLAB. Zero and NaN say nothing, and an infinity is the
strongest value. A word's result does not depend on the other words.

soft_output     also give .soft [..., n], on the scale of the input. It is much slower.)")
                 .c_str());
    module.def(
        "bcc_decode",
        &deconvolve,
        "soft"_a,
        "rate"_a = "1/2",
        "n_bits"_a = py::none(),
        "tail"_a = true,
        R"(The inverse of bcc_encode(): soft values, positive for 1, to unpacked bits.

n_bits  how many bits to decode, the tail included; by default all that soft holds
tail    whether the last six bits are known to be zero. bcc_encode() adds no tail, so
        append one before encoding, or pass False.)");
    module.def(
        "decode",
        &decode_data,
        "soft"_a,
        "length"_a,
        "mode"_a,
        max_iterations,
        algorithm,
        with_options(
            R"(The inverse of encode(): soft values, positive for 1, to a DecodedData.

length is the PSDU's, in octets. The other arguments apply to LDPC alone.
)")
            .c_str());
}

const binding decoder_functions(stage::algorithms, [](py::module_& module) {
    bind_results(module);
    bind_decoding(module);
});

const binding decoder_blocks(stage::blocks, [](py::module_& module) {
    const ldpc_decoder_options usual;
    block_class<ldpc_decoder>(
        module, "ldpc_decoder", R"(Turns a PDU of LDPC soft values back into the PSDU.

It needs the metadata of parameter_calculator, and adds the fields of DecodedData. A frame
that fails to decode still comes out, with ok false.)")
        .def(py::init([](std::int64_t max_iterations, const std::string& algorithm) {
                 return ldpc_decoder::make(decoder_options(max_iterations, algorithm));
             }),
             "max_iterations"_a = usual.max_iterations,
             "algorithm"_a = to_string(usual.algorithm),
             options_help);
    block_class<bcc_decoder>(
        module, "bcc_decoder", R"(Turns a PDU of BCC soft values back into the PSDU.

It needs the metadata of parameter_calculator, and adds scrambler_seed and ok.)")
        .def(py::init(&bcc_decoder::make), "It has no settings.");
});

} // namespace
} // namespace gr::wlan::python
