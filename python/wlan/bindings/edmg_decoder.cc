// SPDX-License-Identifier: GPL-3.0-or-later
#include "edmg_arguments.h"

#include "base/checks.h"

#include <gnuradio/wlan/formats/dmg/edmg_header_decoder.h>

#include <string_view>

// Decoding EDMG-Header-A.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

std::vector<float> as_header_soft_bits(const py::object& values, const edmg_mode& mode)
{
    const py::array given = py::array::ensure(values);
    const char kind = given ? given.dtype().kind() : 'O';
    if (kind == 'c') {
        return edmg_demodulate(view(array<gr_complex>(given)), mode);
    }
    if (std::string_view("buif").find(kind) == std::string_view::npos) {
        refuse("values must be an array of soft bits, hard bits or complex symbols");
    }
    const array<float> reals(given);
    std::vector<float> soft(reals.data(), reals.data() + reals.size());
    if (kind == 'b' || kind == 'u') {
        for (float& value : soft) {
            if (value > 1) {
                refuse(
                    "values holds ", value, ", but unsigned values must be bits, 0 or 1");
            }
            value = 2 * value - 1;
        }
    }
    return soft;
}

const binding edmg_decoding(stage::algorithms, [](py::module_& module) {
    using result = edmg_header_result;
    py::class_<result>(module, "EdmgHeaderResult", "What edmg_header_a_decode() found.")
        .def_readonly("ok", &result::ok, "Whether the HCS is right.")
        .def_property_readonly(
            "bits",
            [](const result& r) { return unpacked(r.bits); },
            "The 112 bits. On failure, the best guess.")
        .def_readonly("state", &result::state, "The data scrambler's, after the header.")
        .def("__bool__", [](const result& r) { return r.ok; })
        .def("__repr__", [](const result& r) {
            return py::str("EdmgHeaderResult(ok={}, state={})").format(r.ok, r.state);
        });

    module.def(
        "edmg_header_a_decode",
        [](const py::object& values,
           int state,
           const std::string& phy,
           int ncb,
           int nsts,
           int max_iterations,
           const std::string& algorithm) {
            const edmg_mode mode = make_edmg_mode(phy, ncb, nsts);
            return without_gil([&, soft = as_header_soft_bits(values, mode)] {
                return edmg_header_a_decoder(
                           { max_iterations, parse_ldpc_algorithm(algorithm) })
                    .decode(soft, state, mode);
            });
        },
        "values"_a,
        "state"_a,
        "phy"_a = "sc",
        "ncb"_a = 1,
        "nsts"_a = 1,
        "max_iterations"_a = ldpc_decoder_options{}.max_iterations,
        "algorithm"_a = "min_sum",
        R"(Undoes edmg_header_a(), adding up all copies and streams: .ok, .bits and .state.

values is shaped like its .symbols if complex, and they must be equalised. Otherwise it is
shaped like its .bits: soft values, positive for 1, or hard bits if uint8 or bool. state
is the one that the encoder was given. The last two are as for LdpcCode.decode().)");
});

} // namespace
} // namespace gr::wlan::python
