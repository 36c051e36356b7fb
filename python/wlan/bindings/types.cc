// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "pickling.h"

#include "base/checks.h"
#include "coding/standard_code.h"

#include <gnuradio/wlan/coding/ldpc_code.h>
#include <gnuradio/wlan/coding/ldpc_parameters.h>
#include <pybind11/operators.h>
#include <pybind11/stl.h>

// The value types: LdpcParameters and LdpcCode.

namespace gr::wlan::python {
namespace {

using namespace py::literals;
using matrix = std::vector<std::vector<int>>;

constexpr std::pair<const char*, int ldpc_parameters::*> ldpc_counts[] = {
    { "n_pld", &ldpc_parameters::n_pld },       { "n_cbps", &ldpc_parameters::n_cbps },
    { "n_avbits", &ldpc_parameters::n_avbits }, { "n_cw", &ldpc_parameters::n_cw },
    { "l_ldpc", &ldpc_parameters::l_ldpc },     { "n_shrt", &ldpc_parameters::n_shrt },
    { "n_punc", &ldpc_parameters::n_punc },     { "n_rep", &ldpc_parameters::n_rep },
    { "n_sym", &ldpc_parameters::n_sym }
};

py::dict fields_of(const ldpc_parameters& p)
{
    py::dict fields("rate"_a = p.rate.to_string());
    for (const auto& [name, field] : ldpc_counts) {
        fields[name] = p.*field;
    }
    fields["extra_symbol"] = p.extra_symbol;
    return fields;
}

//! With what only the `codewords` attribute shows.
py::dict state_of(const ldpc_parameters& p)
{
    py::dict fields = fields_of(p);
    if (p.n_first_data != 0) {
        fields["n_first_data"] = p.n_first_data;
    }
    return fields;
}

ldpc_parameters parameters_from(const py::dict& state)
{
    const py::dict fields = pickled_fields(state);
    ldpc_parameters p;
    p.rate = code_rate::parse(fields["rate"].cast<std::string>());
    p.extra_symbol = fields["extra_symbol"].cast<bool>();
    for (const auto& [name, field] : ldpc_counts) {
        pickled(name, field).load(fields, p);
    }
    pickled("n_first_data", &ldpc_parameters::n_first_data).load(fields, p);
    if (is_dmg_code_length(p.l_ldpc)) {
        // validate() has the rules of the OFDM formats, which do not pad to whole blocks.
        const int k = standard_code(p.l_ldpc, p.rate).k();
        check_range("n_cw", p.n_cw, 1, ldpc_parameters::max_n_avbits / p.l_ldpc);
        check_range("n_shrt", p.n_shrt, 0, p.n_cw * k);
        check_range("n_first_data", p.n_first_data, 0, k);
        check_range("n_rep", p.n_rep, 0, p.n_shrt);
        check_range("n_punc", p.n_punc, 0, p.n_cw * (p.l_ldpc - k));
    } else {
        p.validate();
    }
    return p;
}

std::string as_call(const char* name, const py::dict& fields)
{
    std::string arguments;
    for (const auto& [key, value] : fields) {
        arguments += (arguments.empty() ? "" : ", ") + key.cast<std::string>() + "=" +
                     py::repr(value).cast<std::string>();
    }
    return name + ("(" + arguments + ")");
}

py::list codewords_of(const ldpc_parameters& parameters)
{
    py::list all;
    for (int i = 0; i < parameters.n_cw; ++i) {
        const ldpc_codeword_layout sent = parameters.codeword(i);
        all.append(py::make_tuple(sent.n_data, sent.n_parity, sent.n_rep));
    }
    return all;
}

void bind_ldpc_parameters(py::module_& module)
{
    using params = ldpc_parameters;
    py::class_<params>(
        module, "LdpcParameters", "The quantities of the LDPC PPDU encoding process.")
        .def_static(
            "from_sizes",
            [](const std::string& rate, int n_pld, int n_avbits, int extra_bits) {
                return params::from_sizes(
                    code_rate::parse(rate), n_pld, n_avbits, extra_bits);
            },
            "rate"_a,
            "n_pld"_a,
            "n_avbits"_a,
            "extra_bits"_a = 0,
            R"(For payload and available bits that come from no mode. n_cbps and n_sym are 0.

n_avbits is the value before the test for heavy puncturing, and grows by extra_bits if that
test fires.)")
        .def_property_readonly(
            "rate", [](const params& p) { return p.rate.to_string(); }, "Code rate.")
        .def_readonly("n_pld", &params::n_pld, "Payload bits: SERVICE and the PSDU.")
        .def_readonly("n_cbps", &params::n_cbps, "Coded bits per symbol.")
        .def_readonly("n_avbits", &params::n_avbits, "Coded bits sent.")
        .def_readonly("n_cw", &params::n_cw, "Codewords.")
        .def_readonly("l_ldpc", &params::l_ldpc, "Codeword length.")
        .def_readonly("n_shrt", &params::n_shrt, "Shortening bits in all.")
        .def_readonly("n_punc", &params::n_punc, "Punctured bits in all.")
        .def_readonly("n_rep", &params::n_rep, "Repeated bits in all.")
        .def_readonly("n_sym", &params::n_sym, "OFDM symbols.")
        .def_readonly("extra_symbol",
                      &params::extra_symbol,
                      "Whether heavy puncturing added a symbol, or two with STBC.")
        .def_property_readonly(
            "codewords",
            &codewords_of,
            "What each codeword sends: (payload bits, parity bits, repeated bits).")
        .def_property_readonly(
            "code",
            [](const params& p) { return standard_code(p.l_ldpc, p.rate); },
            "The LDPC code, before shortening and puncturing.")
        .def("as_dict", &fields_of, "All the fields.")
        .def(
            "__eq__",
            [](const params& a, const params& b) {
                return state_of(a).equal(state_of(b));
            },
            py::is_operator())
        .def("__repr__",
             [](const params& p) { return as_call("LdpcParameters", fields_of(p)); })
        .def("__hash__", [](const py::object& self) { return py::hash(py::repr(self)); })
        .def(py::pickle([](const params& p) { return pickle_state(state_of(p)); },
                        &parameters_from));
}

matrix prototype_of(const ldpc_code& code)
{
    matrix rows(code.block_rows(), std::vector<int>(code.block_columns()));
    for (int row = 0; row < code.block_rows(); ++row) {
        for (int column = 0; column < code.block_columns(); ++column) {
            rows[row][column] = code.shift(row, column);
        }
    }
    return rows;
}

//! Takes whole numbers of any type, since numpy.loadtxt and MATLAB files give floats.
ldpc_code from_prototype(const std::vector<std::vector<double>>& entries, int z)
{
    matrix rows;
    for (const auto& given : entries) {
        rows.emplace_back();
        for (const double entry : given) {
            if (!(std::abs(entry) < 1e9) || entry != std::floor(entry)) {
                refuse(
                    "row ", rows.size() - 1, " holds ", entry, ", which is not a shift");
            }
            rows.back().push_back(static_cast<int>(entry));
        }
    }
    return without_gil([&] { return ldpc_code::from_prototype(rows, z); });
}

template <bool Packed>
py::array_t<std::uint8_t>
encode_words(const ldpc_code& code, const py::object& words, const std::string& method)
{
    const char* name = Packed ? "octets" : "bits";
    const auto size = [](int n_bits) { return Packed ? (n_bits + 7) / 8 : n_bits; };
    const auto input = as_octet_array(words, name);
    py::array_t<std::uint8_t> output(
        with_last_axis(input, name, size(code.k()), size(code.n())));
    const auto encode = Packed ? &ldpc_code::encode_packed : &ldpc_code::encode;
    without_gil([&, in = view(input), out = writable(output)] {
        (code.*encode)(in, out, parse_ldpc_method(method));
    });
    return output;
}

py::array_t<std::uint8_t> syndrome(const ldpc_code& code, const py::object& bits)
{
    const auto words = as_octet_array(bits, "bits");
    py::array_t<std::uint8_t> checks(
        with_last_axis(words, "bits", code.n(), code.n() - code.k()));
    without_gil([&, in = view(words), out = checks.mutable_data()] {
        for (std::size_t i = 0; i < in.size() / code.n(); ++i) {
            const auto word = code.syndrome(in.subspan(i * code.n(), code.n()));
            std::copy(word.begin(), word.end(), out + i * word.size());
        }
    });
    return checks;
}

void bind_ldpc_code(py::module_& module)
{
    py::class_<ldpc_code>(
        module,
        "LdpcCode",
        "A quasi-cyclic LDPC code. A codeword is k information bits, then the parity.")
        .def_static(
            "ht",
            [](int n, const std::string& rate) {
                return ldpc_code::ht(n, code_rate::parse(rate));
            },
            "n"_a,
            "rate"_a,
            R"(An 802.11n code: n 648, 1296 or 1944; rate "1/2", "2/3", "3/4" or "5/6".)")
        .def_static(
            "dmg",
            [](int n, const std::string& rate) {
                return ldpc_code::dmg(n, code_rate::parse(rate));
            },
            "n"_a,
            "rate"_a,
            R"(An 802.11ad/ay code: n 672 or 1344; rate "1/2", "5/8", "3/4" or "13/16".)")
        .def_static(
            "from_prototype",
            &from_prototype,
            "matrix"_a,
            "z"_a,
            R"(A code from its prototype matrix, whose last columns are the parity.

Entry -1 is a zero block. Entry s is the z by z identity with its columns shifted right
by s. A matrix that cannot be encoded raises ValueError with the reason.)")
        .def_property_readonly("n", &ldpc_code::n, "Bits in a codeword.")
        .def_property_readonly("k", &ldpc_code::k, "Information bits in a codeword.")
        .def_property_readonly("z", &ldpc_code::z, "The size of a block.")
        .def_property_readonly(
            "rate", [](const ldpc_code& c) { return c.rate().to_string(); }, "k/n.")
        .def_property_readonly(
            "prototype", &prototype_of, "The matrix, as a list of rows.")
        .def("encode",
             &encode_words<false>,
             "bits"_a,
             "method"_a = "auto",
             R"(Encodes unpacked bits: [..., k] to [..., n].

method is "auto", or one of the direct methods "1a", "1b" and "2" of 802.16 Annex G,
which need a double diagonal. All give the same codewords.)")
        .def("encode_packed",
             &encode_words<true>,
             "octets"_a,
             "method"_a = "auto",
             "Encodes [..., ceil(k/8)] to [..., ceil(n/8)], first bit lowest in its "
             "octet.")
        .def("syndrome",
             &syndrome,
             "bits"_a,
             "The parity checks of [..., n] bits: [..., n - k], all zero for a codeword.")
        .def(py::self == py::self) // NOLINT(misc-redundant-expression)
        .def("__repr__",
             [](const ldpc_code& c) {
                 return as_call("LdpcCode",
                                py::dict("n"_a = c.n(), "k"_a = c.k(), "z"_a = c.z()));
             })
        .def("__hash__", [](const py::object& self) { return py::hash(py::repr(self)); })
        .def(py::pickle(
            [](const ldpc_code& c) -> py::object {
                return pickle_state(
                    py::dict("prototype"_a = prototype_of(c), "z"_a = c.z()));
            },
            [](const py::object& state) {
                const py::dict fields = pickled_fields(state, { "prototype", "z" });
                return ldpc_code::from_prototype(fields["prototype"].cast<matrix>(),
                                                 fields["z"].cast<int>());
            }));
}

const binding types(stage::types, [](py::module_& module) {
    bind_ldpc_code(module);
    bind_ldpc_parameters(module);
});

} // namespace
} // namespace gr::wlan::python
